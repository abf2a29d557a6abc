#!/bin/sh
# Checks the allocator in MM against the lab's programming rules, from its compiled objects: comments, macros
# and spelling cannot hide anything or raise a false alarm. Exits 1 if it breaks a rule, 2 if it does not
# compile, and 3 if it breaks a rule and is not safe to run.
# With FOR_GRADE set, it lets pass what the course only takes points off for.
# shellcheck disable=SC2086 # The flags are a list of words.
set -u
. tools/lib.sh
. tools/build/units.sh
make_scratch
MM_BUILD=$scratch
prepare_units

# Unoptimised, so that every variable and call is as written. Without PIC, constants are read-only.
plain="$MM_WIDTH_FLAGS -w -O0 -fno-builtin -fno-pic -fno-stack-protector -fno-sanitize=all -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0"
compile_leniently "$scratch" $plain -g || compile_units "$scratch" $plain -g || exit 2

elf_facts() {
    posix_nm -t d "$scratch/$1.o" | sed 's/^/symbol /'
    # The debugging information also shows an array or struct that is no larger than a pointer.
    has readelf || return 0
    readelf --debug-dump=info "$scratch/$1.o" 2>/dev/null | awk -f tools/grade/rules/aggregates.awk
    readelf -S -W "$scratch/$1.o" | grep -E '\.(init_array|fini_array|ctors|dtors)' | sed 's/.*/hook/;q'
}

# A Mach-O object does not give the size of a symbol, so this reads what clang made it from.
mach_o_facts() {
    symbols "$scratch/$1.o" | awk '{ sub(/\$.*/, "", $2); print "symbol", $2, ($1 == "U" ? "U" : $1 ~ /[A-Z]/ ? "T" : "t") }'
    { compile_unit "$1" $plain -g0 -S -o - && compile_unit "$1" $plain -g0 -S -emit-llvm -o -; } |
        awk -f tools/grade/rules/mach_o.awk
}

# Each macro with parameters that the user's own files define.
macro_facts() {
    compile_unit "$1" -E -dD | awk '
        /^# [0-9]+ "/ { ours = $0 ~ /"( [12])* 3( 4)?$/ || $0 ~ /^# [0-9]+ "(<|(.*\/)?(config|memlib)\.h"|tools\/build\/)/ }
        !ours && match($0, /^#define [A-Za-z0-9_]+\(/) { print "macro", substr($0, 9, RLENGTH - 9) }'
}

excused=0
[ -z "${FOR_GRADE:-}" ] || excused=$GLOBALS_PENALTY
for each in $units; do
    if is_helper $each; then # It is the course's code, so only what it defines counts.
        symbols -g "$scratch/$each.o" | global_names | sed 's/.*/symbol & T/'
        continue
    fi
    if [ -n "$SYMBOL_PREFIX" ]; then mach_o_facts $each; else elf_facts $each; fi
    [ "$ALLOWS_MACRO_FUNCTIONS" = 1 ] || macro_facts $each
done | FILE=$(printf %s "$MM" | tr "[:cntrl:]" "[?*]") awk -v allows_aggregates="$ALLOWS_GLOBAL_ARRAYS" -v max_bytes="$GLOBALS_LIMIT" -v size_excused="$excused" \
    -f tools/grade/rules/judge.awk
