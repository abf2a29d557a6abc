# shellcheck shell=sh disable=SC2154
# SWEEP='NAME=1,2 OTHER=a,b' for `make compare`. Sourced after tools/lib.sh and tools/build/units.sh.

MOST_COMBINATIONS=64

# Checks the form of SWEEP, and leaves its NAME=VALUES words in $scratch/sweep, a line each.
read_sweep() {
    words "$SWEEP" >"$scratch/sweep" || exit 2
    problem=$(awk -v most=$MOST_COMBINATIONS '
        function refuse(words) { print words; refused = 1; exit }
        !/^[A-Za-z_][A-Za-z0-9_]*=[^,\t]+(,[^,\t]+)*$/ { refuse("`" $0 "` is not of the form NAME=VALUE,VALUE") }
        {
            name = substr($0, 1, index($0, "=") - 1)
            if (seen[name]++) refuse(name " is there twice")
            count = split(substr($0, length(name) + 2), values, ",")
            for (i = 1; i <= count; i++) if (seen[name, values[i]]++) refuse(name " has the value " values[i] " twice")
            total = (NR > 1 ? total : 1) * count
        }
        END { if (!refused && total > most) printf "these are %.0f combinations, and the limit is %d. Try fewer values, or one name at a time\n", total, most }
    ' "$scratch/sweep")
    [ -z "$problem" ] || die "SWEEP: $problem"
}

# Prints each combination on a line: its NAME=VALUE settings, each followed by a tab.
combinations() {
    awk 'BEGIN { total = 1 } {
        at = index($0, "=")
        count = split(substr($0, at + 1), values, ",")
        for (i = total * count - 1; i >= 0; i--) rows[i] = rows[int(i / count)] substr($0, 1, at) values[i % count + 1] "\t"
        total *= count
    } END { for (i = 0; i < total; i++) print rows[i] }' "$scratch/sweep"
}

# flags_of COMBINATION: as words of shell.
flags_of() {
    printf '%s' "$1" | tr '\t' '\n' | while IFS= read -r setting; do
        printf ' -D%s=%s' "${setting%%=*}" "$(shell_word "${setting#*=}")"
    done
}

# preprocess FILE FLAGS ARGUMENT...: prints what the compiler will get of it, and of its other source files.
preprocess() (
    [ "$1" = "$MM" ] || export MMSRCS=
    export "MM=$1" "MMFLAGS=$MMFLAGS $2" "MM_BUILD=$scratch/preprocessed" "TMPDIR=$scratch/preprocessed"
    shift 2
    prepare_units
    for unit in $units; do compile_unit "$unit" -w -E "$@" 2>/dev/null; done
)

# require_effect FILE LABEL: a name that changes nothing would give equal rows.
require_effect() {
    while IFS='=' read -r name _; do
        ! preprocess "$1" "-D$name=swept_value" -dM | grep "^#define ${name}[ (]" | grep -qv ' swept_value$' ||
            die "SWEEP: $2 defines $name itself, so the values would change nothing. Put \`#ifndef $name\` before that line, and \`#endif\` after it."
    done <"$scratch/sweep"

    # A name has an effect if two combinations that differ only in it give different code.
    unused=$(combinations | while IFS= read -r combination; do
        printf '%s%s\n' "$combination" "$(preprocess "$1" "$(flags_of "$combination")" -P | cksum)"
    done | awk -F '\t' '$NF != "4294967295 0" {
        for (i = 1; i < NF; i++) {
            others = i
            for (j = 1; j < NF; j++) if (j != i) others = others FS $j
            if (others in code) { name[i] = $i; if (code[others] != $NF) has_effect[i] = 1 }
            code[others] = $NF
        }
    } END { for (i in name) if (!has_effect[i]) { sub(/=.*/, "", name[i]); print name[i]; exit } }')
    [ -z "$unused" ] || die "SWEEP: $2 never uses $unused, or makes the same code for all its values."
}
