#!/bin/sh
# Prints a C file that defines the `struct build` of driver/run/allocator.h: how this allocator was built.
set -u
. tools/lib.sh
. tools/build/units.sh
load_units

# Standard input as a C string.
c_text() {
    echo '""'
    tr -d '\r\000' | sed 's/[\\"?]/\\&/g; s/.*/"&\\n"/'
    echo
}

# The table of a form, if it was built.
table() {
    if [ -s "$MM_BUILD/$1.objects" ]; then echo "&mm_$1" | tr - _; else echo NULL; fi
}

# The lines of `nm -P` for its variables. A Mach-O symbol has no size, so on a Mac they come from the assembly.
variables() {
    for unit in $units; do
        if [ -z "$SYMBOL_PREFIX" ]; then
            nm -P -t d "$MM_BUILD/$unit.o"
        else
            compile_unit "$unit" -w -g0 -mno-global-merge -S -o - | awk -f tools/grade/rules/mach_o.awk | sed -n 's/^symbol //p'
        fi
    done
}

global_bytes() {
    { [ "$GLOBALS_PENALTY" = 0 ] || variables; } |
        awk '$2 ~ /^[BbCDdGg]$/ && $1 !~ /^(_*(odr_)?asan|\.L|_?mm_check_address)/ { sum += $4 } END { print sum + 0 }'
}

is() {
    if test "$@"; then echo true; else echo false; fi
}

# Defines the `struct stripped_form` of each form that form.sh has stripped.
stripped_forms() {
    list=
    for form in $OTHER_FORMS; do
        [ -s "$MM_BUILD/$form.objects" ] && [ -n "$OBJCOPY" ] || continue
        name=$(echo "mm_$form" | tr - _)
        address=$(nm -P -t x "$MM_BUILD/$form/alone" | awk -v code="${name}_code" '$1 == code { print "0x" $3 }')
        list="$list{&$name, ${name}_code, ${name}_file, ${name}_end, $address}, "
        echo "extern const char ${name}_code[], ${name}_file[], ${name}_end[];"
        printf '%s\n' "__asm__(\".pushsection .rodata; ${name}_file: .incbin \\\"$MM_BUILD/$form/alone\\\"; ${name}_end: .popsection\");"
    done
    echo "static const struct stripped_form stripped_forms[] = {$list{NULL}};"
}

cat <<END
#include "driver/run/allocator.h"

extern const struct allocator mm_instrumented, mm_ilp32, mm_ilp32_instrumented;

$(stripped_forms)

const struct build build = {
    .source = $(c_quote "$MM"),
    .flags = $(c_quote "$MMFLAGS"),
    .root = $(c_quote "$PWD"),
    .emulator = $(c_quote "$EMULATOR"),
    .main = {&mm_allocator, $(table instrumented)},
    .ilp32 = {$(table ilp32), $(table ilp32-instrumented)},
    .stripped_forms = stripped_forms,
    .global_bytes = $(global_bytes),
    .is_strict = $IS_STRICT,
    .is_profiled = $(is -s "$MM_BUILD/link.flags"),
    .can_build_ilp32 = $(is -n "$ILP32_FLAGS"),
    .needs_own_header = $(is -f "$MM_BUILD/needs-own-header"),
    .files = $({ echo && list_sources; } | sed 's|.*/||' | c_text),
    .diagnostics = $(c_text <"$MM_BUILD/diagnostics"),
    .text = $(c_text <"$MM"),
};
END
