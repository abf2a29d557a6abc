#!/bin/sh
# Prints a C file that defines the `struct build` of driver/run/allocator.h: how this allocator was built.
set -u
. tools/lib.sh
. tools/build/units.sh
load_units

# text_field NAME: with standard input as a C string.
text_field() {
    echo "    .$1 = \"\""
    tr -d '\r\000' | sed 's/[\\"?]/\\&/g; s/.*/"&\\n"/'
    printf '\n    ,\n'
}

# flag_field NAME TEST...
flag_field() {
    name=$1
    shift
    ! test "$@" || echo "    .$name = true,"
}

# form_field NAME FORM TABLE: nothing if the form was not built.
form_field() {
    [ ! -s "$MM_BUILD/$2.objects" ] || echo "    .$1 = &$3,"
}

# stripped_form FORM TABLE: adds it to $stripped, and declares what that needs, if form.sh has stripped it.
stripped_form() {
    [ -s "$MM_BUILD/$1.objects" ] && [ -n "$OBJCOPY" ] || return 0
    read -r address <"$MM_BUILD/$1/code-address"
    stripped="$stripped{&$2, $2_code, $2_file, $2_end, $address}, "
    echo "extern const char $2_code[], $2_file[], $2_end[];"
    printf '__asm__(".pushsection .rodata; %s: .incbin \\"%s\\"; %s: .popsection");\n' "$2_file" "$MM_BUILD/$1/alone" "$2_end"
}

# The lines of `nm -P` for its variables. A Mach-O symbol has no size, so on a Mac they come from the assembly.
variables() {
    for unit in $units; do
        ! is_helper "$unit" || continue
        if [ -z "$SYMBOL_PREFIX" ]; then
            posix_nm -t d "$MM_BUILD/$unit.o"
        else
            compile_unit "$unit" -w -g0 -mno-global-merge -S -o - | awk -f tools/grade/rules/mach_o.awk | sed -n 's/^symbol //p'
        fi
    done
}

# The preprocessor marks the start of each with a 1. A system header has a 3 too.
included_files() {
    for unit in $units; do
        # shellcheck disable=SC2086 # The width's flags are one word, or none.
        compile_unit "$unit" $MM_WIDTH_FLAGS -w -E
    done | sed -n 's/^# 1 "\(.*\)" 1$/\1/p'
}

echo '#include "driver/run/allocator.h"'
echo 'extern const struct allocator mm_instrumented, mm_ilp32, mm_ilp32_instrumented;'
stripped=
stripped_form instrumented mm_instrumented
stripped_form ilp32 mm_ilp32
stripped_form ilp32-instrumented mm_ilp32_instrumented
echo "static const struct stripped_form stripped_forms[] = {$stripped{NULL}};"

echo 'const struct build build = {'
printf '    .source = %s, .flags = %s,\n' "$(c_quote "$MM")" "$(c_quote "$MMFLAGS")"
printf '    .sources = %s, .cflags = %s,\n' "$(c_quote "$MMSRCS")" "$(c_quote "$UNUSUAL_CFLAGS")"
printf '    .root = %s, .emulator = %s,\n' "$(c_quote "$PWD")" "$(c_quote "$EMULATOR")"
form_field main.plain main mm_allocator
form_field main.instrumented instrumented mm_instrumented
form_field ilp32.plain ilp32 mm_ilp32
form_field ilp32.instrumented ilp32-instrumented mm_ilp32_instrumented
echo '    .stripped_forms = stripped_forms,'
[ "$GLOBALS_PENALTY" = 0 ] || variables | awk '
    $2 ~ /^[BbCDdGg]$/ && $1 !~ /^(_*(odr_)?asan|\.L|mm_check_address)/ { sum += $4 }
    END { print "    .global_bytes = " sum + 0 "," }'
flag_field is_debug -n "$DEBUG_CFLAGS"
flag_field is_strict "$IS_STRICT" = 1
flag_field is_handout "$IS_HANDOUT" = 1
flag_field is_profiled -f "$MM_BUILD/main/is-profiled"
flag_field can_build_ilp32 -n "$ILP32_FLAGS"
flag_field needs_own_header -f "$MM_BUILD/needs-own-header"
{ echo && list_sources && included_files; } | sed 's|.*/||' | text_field files
text_field diagnostics <"$MM_BUILD/diagnostics"
sed -n 's/.*: breaks a rule: //p' "$MM_BUILD/rules" | text_field broken_rules
text_field text <"$MM"
echo '};'
