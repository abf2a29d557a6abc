#!/bin/sh
# Usage: rules.sh [written|built]
# Checks the allocator in MM against the lab's programming rules, from its compiled objects: comments, macros
# and spelling cannot hide anything or raise a false alarm. Exits 1 if it breaks a rule, 2 if it does not
# compile, and 3 if it breaks a rule and is not safe to run.
#
# An unoptimised object shows every variable and call as it is written. But `#ifdef __OPTIMIZE__` can hide code
# from that one, so calls and constructors are judged in each form that is linked too. A build takes two steps:
#
#   written   prints the facts of the unoptimised object, while make compiles the forms
#   built     judges those facts, in MM_BUILD/written-facts, and the very objects that make links. It lets pass
#             what the course only takes points off for
# shellcheck disable=SC2086 # The flags are a list of words.
set -u
. tools/lib.sh
. tools/build/units.sh
make_scratch

# Without PIC, constants are read-only.
plain="$MM_WIDTH_FLAGS -w -O0 -fno-builtin -fno-pic -fno-stack-protector -fno-sanitize=all -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0"

# hooks OBJECT FLAGS
hooks() {
    has readelf || return 0
    case $2 in *-fsanitize=[!a]* | *-fsanitize=ad* | *--coverage*) has_sanitizer=1 ;; *) has_sanitizer=0 ;; esac
    readelf -SsW "$1" | awk -v has_sanitizer=$has_sanitizer -f tools/grade/rules/sections.awk
}

# ---- As it is written ----

elf_facts() {
    posix_nm -t d "$scratch/$1.o" | sed 's/^/symbol /'
    hooks "$scratch/$1.o" ''
    # The debugging information also shows an array or struct that is no larger than a pointer.
    ! has readelf || readelf --debug-dump=info "$scratch/$1.o" 2>/dev/null | awk -f tools/grade/rules/aggregates.awk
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

written_facts() {
    MM_BUILD=$scratch
    prepare_units
    compile_leniently "$scratch" $plain -g || compile_units "$scratch" $plain -g || exit 2
    for each in $units; do
        if is_helper $each; then # It is the course's code, so only what it defines counts.
            symbols -g "$scratch/$each.o" | global_names | sed 's/.*/symbol & T/'
            continue
        fi
        if [ -n "$SYMBOL_PREFIX" ]; then mach_o_facts $each; else elf_facts $each; fi
        [ "$ALLOWS_MACRO_FUNCTIONS" = 1 ] || macro_facts $each
    done
}

# ---- As it is linked ----

# form_facts FORM FOLDER: of the objects there.
form_facts() {
    added=
    case $1 in *instrumented) added=-fsanitize=thread ;; esac
    for each in $units; do
        symbols "$2/$each.o" >"$scratch/symbols"
        if is_helper $each; then global_names <"$scratch/symbols" | sed 's/^/T /'; else cat "$scratch/symbols"; fi |
            sed "s/^/linked $1 /"
        is_helper $each || [ -n "$SYMBOL_PREFIX" ] || hooks "$2/$each.o" "$COMMON_FLAGS $MMFLAGS $added"
    done
}

facts_of_built_forms() {
    load_units
    form_facts main "$MM_BUILD"
    for form in $OTHER_FORMS; do
        [ ! -s "$MM_BUILD/$form.objects" ] || form_facts $form "$MM_BUILD/$form"
    done
}

# A form that does not compile is not linked either.
facts_of_new_forms() {
    for form in main $OTHER_FORMS; do
        compile_form $form "$scratch/$form" 2>/dev/null &
    done
    wait
    for form in main $OTHER_FORMS; do
        [ ! -f "$scratch/$form/mm.o" ] || form_facts $form "$scratch/$form"
    done
}

# judge POINTS_OFF_FOR_SIZE
judge() {
    FILE=$(printf %s "$MM" | tr '[:cntrl:]' '[?*]') awk -v allows_aggregates="$ALLOWS_GLOBAL_ARRAYS" \
        -v max_bytes="$GLOBALS_LIMIT" -v size_excused="$1" -f tools/grade/rules/verdict.awk "$scratch/facts"
}

# A plain make warns of what a grader would say. A grader has no MMFLAGS, so objects made with them do not count.
has_own_flags=
[ $# -eq 0 ] || [ -n "${CONFINE:-}" ] || has_own_flags=$MMFLAGS
[ -z "$has_own_flags" ] || MMFLAGS=

case ${1:-} in
written) written_facts ;;
built)
    [ -s "$MM_BUILD/written-facts" ] && cp "$MM_BUILD/written-facts" "$scratch/facts" || exit 2
    [ -n "$has_own_flags" ] || facts_of_built_forms >>"$scratch/facts" || exit 2
    judge "$GLOBALS_PENALTY"
    ;;
*)
    { written_facts && facts_of_new_forms; } >"$scratch/facts" || exit 2
    judge 0
    ;;
esac
