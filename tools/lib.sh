# shellcheck shell=sh
# What the scripts in this folder share. Sourced, not run.

die() {
    printf '%s\n' "$*" | printable >&2
    exit 2
}

# Filters text for a terminal: each control character but a newline or a tab becomes a question mark.
printable() {
    tr '\000-\010\013-\037\177' '[?*]'
}

# No result may depend on the user's locale: its decimal comma, its order of names or its characters.
# shellcheck disable=SC2034 # for a script that runs the user's own program
USER_LC_ALL=${LC_ALL:-}
export LC_ALL=C

# Makes the folder $scratch, in which programs can run. It goes away however the script ends.
make_scratch() {
    for parent in "${TMPDIR:-/tmp}" "$PWD/build" /tmp /var/tmp "${HOME:-/}" ''; do
        [ -n "$parent" ] || die "There is no temporary folder that allows programs to run. Set TMPDIR to one."
        case $parent in /*) ;; *) parent=$PWD/$parent ;; esac
        while [ "$parent" != "${parent%/}" ]; do parent=${parent%/}; done
        scratch=$(mktemp -d "$parent/malloclab.XXXXXX" 2>/dev/null) || continue
        : >"$scratch/.runs" && chmod +x "$scratch/.runs" && [ -x "$scratch/.runs" ] && break
        rm -rf "$scratch"
    done
    remove_at_exit "$scratch"
}

remove_at_exit() {
    doomed=$1
    trap 'rm -rf "$doomed"' EXIT
    trap 'exit 129' HUP
    trap 'exit 130' INT
    trap 'exit 143' TERM
}

# Prints its argument as one word of shell.
shell_quote() {
    case $1 in *\'*) ;; *) printf "'%s'" "$1" && return ;; esac
    printf "'%s'" "$(printf '%s\n' "$1" | sed "s/'/'\\\\''/g")"
}

# The same, with no quotes where none are needed.
shell_word() {
    case $1 in
    *[!A-Za-z0-9_./+-]*) shell_quote "$1" ;;
    *) printf '%s' "$1" ;;
    esac
}

# Prints each word of a list on a line. xargs understands quotes, and unlike the shell runs nothing.
# A word may start with ~, for the home folder.
words() {
    [ ! -e "$1" ] || { printf '%s\n' "$1" && return; }
    list=$(printf '%s\n' "$1" | xargs printf '%s\n') || return
    printf '%s\n' "$list" | awk '{ print (/^~(\/|$)/ ? ENVIRON["HOME"] substr($0, 2) : $0) }'
}

# Prints its argument as a C string literal. Odd text is all in octal, so no byte can mean more.
c_quote() {
    case $1 in *[!A-Za-z0-9_./=+\ -]*) ;; *) printf '"%s"' "$1" && return ;; esac
    printf '"%s"' "$(printf '%s' "$1" | od -An -v -to1 | tr -s ' \n' '  ' | sed 's/ $//; s/ /\\/g')"
}

course_names() {
    sed -n 's/^#define COURSE_NAME "\(.*\)"/\1/p' config.h | sort
}

# Reads a course's file as `cc -E -dD` prints it. Fails, and says where, if it has a misspelt setting.
require_spelling() {
    awk -f tools/build/spelling.awk config.h - >&2
}

# Prints a path to a library that LD_PRELOAD can take: it splits its value at spaces and colons.
preloadable() {
    case $1 in
    *[' :']*) ln -sf "$1" "$scratch/preload.so" && printf '%s\n' "$scratch/preload.so" ;;
    *) printf '%s\n' "$1" ;;
    esac
}

# nm, in the format of POSIX. With a target, GNU nm does not load its plug-ins, and is ten times faster.
posix_nm() {
    nm -P --target=default "$@" 2>/dev/null || nm -P "$@"
}

# Prints "TYPE NAME" for each symbol of some object files, without the underscore that macOS adds.
symbols() {
    posix_nm "$@" | awk -v prefix="${SYMBOL_PREFIX:-}" 'NF > 1 && length($2) == 1 {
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

# Runs make with only the settings given here, and none that are kept or from a make above this script.
quiet_make() {
    IGNORE_KEPT=1 MAKEFLAGS='' MAKELEVEL='' "${MAKE:-make}" -s --no-print-directory "$@"
}

# The same, with the compiler, flags and course of the make that started this script.
same_make() {
    eval "quiet_make ${SAME_SETTINGS:-}" '"$@"'
}

# load_settings SETTING=VALUE...: gives a script that make has not started the variables that make exports.
load_settings() {
    exports=$(same_make environment "$@") || return
    eval "$exports"
    unset MAKEFLAGS MAKELEVEL MFLAGS
}

# Copies the messages of a build that worked. If they would fill a page and hide the report, it prints
# only the first warnings, unless V is set.
brief_warnings() {
    awk -v wants_all="${V:-}" '
        { lines[NR] = $0 }
        /[Ww]arning: / { warnings[++count] = $0 }
        END {
            if (wants_all || NR <= 12 || !count) {
                for (i = 1; i <= NR; i++) print lines[i]
                exit
            }
            for (i = 1; i <= count; i++)
                if (i <= 3 || warnings[i] ~ /^Warning: /) print warnings[i]
            print "The compiler gave " count " warning(s). Set V=1 to see them in full."
        }'
}

# run_stoppably COMMAND...: a shell holds a signal back until its command ends. This passes it on at once.
run_stoppably() {
    "$@" &
    stoppable=$!
    trap 'kill $stoppable 2>/dev/null; wait $stoppable; exit 130' INT TERM HUP
    wait $stoppable
}

# For a make in a grader's bundle, which has its own copy of a course's folder.
grader_settings() {
    printf '%s\n' "$SAME_SETTINGS HANDOUT=yes${COURSE_HEADERS:+ COURSE=course}"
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

# tool NAME ARGUMENT...: runs one of the programs of tools/grade.
tool() (
    program=$1
    shift
    # shellcheck disable=SC2086 # The emulator is a list of words, or none.
    exec $EMULATOR "$BUILD/tools/grade/$program" "$@"
)
