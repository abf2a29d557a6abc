#!/bin/sh
# Usage: rules.sh KIT FILE.c FLAGS
# Checks an allocator against the lab's programming rules, from its compiled object: comments, macros
# and spelling cannot hide anything or raise a false alarm. Exits 1 if it breaks a rule, and 2 if it
# does not compile.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
# shellcheck source=tools/build/compile.sh
. tools/build/compile.sh
# shellcheck source=/dev/null
. "$1/settings.sh"
make_scratch
object=$scratch/mm-1.o
take_allocator "$2" "$3"

# Unoptimised, so that every variable and call is as written. Without PIC, constants are read-only.
compile_allocator -w -O0 -g -fno-builtin -fno-pic -fno-stack-protector \
    -fno-sanitize=all -U_FORTIFY_SOURCE || exit 2

{
    nm -P -t d "$object" | sed "s/^$SYMBOL_PREFIX/symbol /"
    # The debugging information also shows an array or struct that is no larger than a pointer.
    if has readelf; then
        readelf --debug-dump=info "$object" 2>/dev/null | awk -f tools/grade/rules/aggregates.awk
        readelf -S -W "$object" | grep -E '\.(init_array|fini_array|ctors|dtors)' | sed 's/.*/hook/;q'
    fi
} | FILE=$2 awk -f tools/grade/rules/judge.awk
