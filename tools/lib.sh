# shellcheck shell=sh
# What the scripts in this folder share. Sourced, not run.

die() {
    printf '%s\n' "$*" >&2
    exit 2
}

# Makes the folder $scratch, which goes away however the script ends.
make_scratch() {
    scratch=$(mktemp -d "${TMPDIR:-/tmp}/malloclab.XXXXXX") || exit 2
    trap 'rm -rf "$scratch"' EXIT
    trap 'exit 129' HUP
    trap 'exit 130' INT
    trap 'exit 143' TERM
}

# Prints its argument as one word of shell.
shell_quote() {
    printf "'%s'" "$(printf '%s\n' "$1" | LC_ALL=C sed "s/'/'\\\\''/g")"
}

# Prints its argument as a C string literal. All in octal, so no byte can mean anything else.
c_quote() {
    printf '"%s"' "$(printf '%s' "$1" | od -An -v -to1 | tr -s ' \n' '  ' | sed 's/ $//; s/ /\\/g')"
}

# Prints a path to a library that LD_PRELOAD can take: it splits its value at spaces and colons.
preloadable() {
    case $1 in
    *[' :']*) ln -sf "$1" "$scratch/preload.so" && printf '%s\n' "$scratch/preload.so" ;;
    *) printf '%s\n' "$1" ;;
    esac
}

# Prints "TYPE NAME" for each symbol of some object files, without the underscore that macOS adds.
symbols() {
    LC_ALL=C nm -P "$@" | awk -v prefix="${SYMBOL_PREFIX:-}" 'NF > 1 && length($2) == 1 {
        if (prefix != "" && index($1, prefix) == 1) $1 = substr($1, length(prefix) + 1)
        print $2, $1
    }'
}

# Copies standard input to a file, which is then either whole or as it was before.
write_whole() {
    if cat >"$1.$$.tmp" && [ ! -d "$1" ] && mv -f "$1.$$.tmp" "$1"; then
        return 0
    fi
    rm -f "$1.$$.tmp"
    die "$1: cannot write"
}

# Runs make with only the settings given here, and none from a make that this script is under.
quiet_make() {
    MAKEFLAGS='' MAKELEVEL='' "${MAKE:-make}" -s --no-print-directory "$@"
}

absolute() {
    case $1 in
    /*) printf '%s\n' "$1" ;;
    *) printf '%s\n' "$PWD/$1" ;;
    esac
}

has() {
    command -v "$1" >/dev/null 2>&1
}

# results COMMAND...: runs tools/grade/results, from the kit in $kit. Its settings must be loaded.
results() {
    # shellcheck disable=SC2086,SC2154 # The emulator is a list of words, or none.
    $EMULATOR "$kit/tools/results" "$@"
}
