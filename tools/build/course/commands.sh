# shellcheck shell=sh disable=SC2154
# For course.sh: asks a handout's own make how it compiles each file. It runs in a copy of the handout.

# Leaves the commands in $scratch/commands, as commands.awk prints them. The first goal is what a student
# builds. If that is another program, most Makefiles call the driver mdriver.
ask_make() {
    [ -f mm.c ] || : >mm.c
    for goal in '' mdriver; do
        # Our own make's settings must not reach it.
        # shellcheck disable=SC2086 # The goal is one word, or none.
        env -i PATH="$PATH" HOME="${HOME:-}" LC_ALL=C "${MAKE:-make}" -n -B -k $goal </dev/null 2>"$scratch/make.log" |
            awk -f "$root/tools/build/course/commands.awk" >"$scratch/commands"
        [ -z "$(source_named mm.c)" ] || [ -z "$(source_named mdriver.c)" ] || return 0
        [ -z "$(source_named mm.c)" ] || cp "$scratch/commands" "$scratch/next-best"
    done
    cat "$scratch/next-best" >"$scratch/commands" 2>/dev/null
}

# Why its Makefile does not work, in brackets, if it has one.
make_error() {
    [ ! -f Makefile ] && [ ! -f makefile ] || sed -n 's/^\(.*\)\*\*\* *\(.*\)\. *Stop\.$/ (\1\2)/p' "$scratch/make.log" | sed 1q
}

list_compiled_files() {
    cut -f 1 "$scratch/commands" | uniq
}

# source_named NAME: the path of that file, if make compiles it.
source_named() {
    list_compiled_files | awk -F/ -v name="$1" '$NF == name { print; exit }'
}

# command_for NAME: the words of the command that compiles the file of that name, one a line.
command_for() {
    FILE=$(source_named "$1") awk -F '\t' '$1 == ENVIRON["FILE"] { print $2 }' "$scratch/commands"
}

# compile_as NAME ARGUMENT...: runs our compiler with the macros and include folders that this file gets.
compile_as() {
    command_for "$1" | grep -E '^-([DUI].|std=|pthread$)' >"$scratch/flags.$1"
    flags_file=$scratch/flags.$1
    shift
    while IFS= read -r flag; do set -- "$@" "$flag"; done <"$flags_file"
    run_cc -I. "$@"
}

# The folders that have its headers, one a line.
list_header_folders() {
    echo .
    cut -f 2 "$scratch/commands" | sed -n 's|^-I\([^/]\)|\1|p' | awk '!seen[$0]++'
}
