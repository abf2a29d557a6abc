#!/bin/sh
# Usage: compile.sh KIT FILE.c FLAGS ARGUMENT...
# Runs the compiler on a user's allocator, with the kit's settings and the user's FLAGS (MMFLAGS).
#
# It compiles a copy, so that our mm.h, memlib.h and config.h win over any that lie beside the file,
# as they would in a grader. A #line directive keeps messages and gdb pointing at the original.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
# shellcheck source=/dev/null
. "$1/settings.sh"
file=$2 flags=$3
shift 3
[ -f "$file" ] && [ -r "$file" ] || die "$file: no such allocator file"

# shellcheck disable=SC2034 # The eval below uses it.
case $file in
*/*) folder=${file%/*}/ ;;
*) folder=. ;;
esac
make_scratch
{
    printf '#line 1 %s\n' "$(c_quote "$file")"
    LC_ALL=C sed "1s/^$(printf '\357\273\277')//" <"$file" # A byte-order mark is legal only first.
} >"$scratch/mm.c"

# The flags are shell words, as they would be in a Makefile's recipe.
eval "$CC $CFLAGS $ALLOCATOR_FLAGS $flags" '-Itools/build/include -iquote . -idirafter "$folder" \
    -fdebug-prefix-map="$scratch"=. "$@" "$scratch/mm.c"'
