#!/bin/sh
# Prints two lines about the allocator in MM, each of which may be empty: a checksum of the instructions
# that the compiler makes of it, and the bundled solution that it is a copy of. Names, comments, spacing,
# strings (so the team) and the order of functions do not count.
# shellcheck disable=SC2086 # The flags are a list of words.
set -u
. tools/lib.sh
. tools/build/units.sh
. tools/grade/solutions.sh
make_scratch
MM_BUILD=$scratch MMFLAGS='' MMSRCS=''
prepare_units

# Unoptimised, so that no two functions are merged. An assertion would hold names and line numbers.
plain="$MM_WIDTH_FLAGS -w -O0 -g0 -fno-sanitize=all -DNDEBUG -U__LINE__ -D__LINE__=0 -S"

# The first pass finds the names that the file defines. The second prints each instruction without them.
instructions() {
    awk '
        NR == FNR {
            if (match($0, /^[^ \t:]+:/)) is_own[substr($0, 1, RLENGTH - 1)] = 1
            else if ($1 ~ /^\.(l?comm|zerofill)$/) for (i = split($2, names, ","); i > 0; i--) is_own[names[i]] = 1
            next
        }
        /^[ \t]+[a-z]/ {
            sub(/[ \t]+(#|\/\/|;) .*/, "")
            line = $1 " "
            for ($1 = ""; match($0, /%?[A-Za-z_.][A-Za-z0-9_.]*/); $0 = substr($0, RSTART + RLENGTH)) {
                word = substr($0, RSTART, RLENGTH)
                line = line substr($0, 1, RSTART - 1) (word in is_own ? "NAME" : word)
            }
            print line $0
        }' "$scratch/mm.o" "$scratch/mm.o"
}

code=
! compile_leniently "$scratch" $plain || code=$(instructions | sort | cksum | tr ' ' -)
solution=$(solution_name "$MM")
[ -n "$solution" ] || [ -z "$code" ] || solution=$(sed -n "s/^$code //p" reference/solutions 2>/dev/null | sed 1q)
printf '%s\n' "$code" "$solution"
