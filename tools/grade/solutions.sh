# shellcheck shell=sh
# Recognises the bundled solutions. Sourced, or run with `--list` to print solutions.txt
# with today's files added. It keeps those of earlier releases.
#
# The project's own mm.c may hold a student's work by now, so the solutions are known by checksum.

# Filters C code.
without_comments_and_strings() {
    awk '{
        for (line = $0; line != "";) {
            if (in_comment) {
                end = index(line, "*/")
                in_comment = !end
                line = end ? substr(line, end + 2) : ""
            } else if (match(line, /\/\*|\/\/.*|"([^"\\]|\\.)*"/)) {
                printf "%s", substr(line, 1, RSTART - 1)
                in_comment = substr(line, RSTART, 2) == "/*"
                line = substr(line, RSTART + RLENGTH)
            } else {
                printf "%s", line
                line = ""
            }
        }
    }'
}

# A checksum of a file's code. Comments, blanks, strings (so the team) and the lines that `make handin`
# adds do not count.
code_checksum() {
    sed -e "1s/^$(printf '\357\273\277')//" -e '/^#define NO_TEAM/d; /^#define CMU_INTERFACE/d' <"$1" |
        without_comments_and_strings | tr -d ' \t\r' | cksum | awk '{ print $1 "-" $2 }'
}

# Prints the name of the bundled solution that a file is a copy of, or nothing.
solution_name() {
    sed -n "s/^$(code_checksum "$1") //p" tools/grade/solutions.txt | sed 1q
}

if [ "${1:-}" = --list ]; then
    . tools/lib.sh
    for file in mm.c variants/*.c; do
        [ "$file" = variants/naive.c ] || echo "$(code_checksum "$file") $file"
    done | sort -u -k 2 -k 1 - tools/grade/solutions.txt
fi
