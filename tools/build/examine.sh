#!/bin/sh
# Does nothing if the allocator and the settings are those in MM_BUILD/stamp. Else it asks the compiler
# about the allocator, stops if that cannot be built, and leaves these files in MM_BUILD:
#
#   flags           what it needs beyond MM_COMPILE and MMFLAGS
#   binding.flags   which optional functions it has, for driver/bind/binding.c
#   globals         the global names that it defines
#   link.flags      what it needs of the linker
#   stamp           the checksum of all that it was built from
# shellcheck disable=SC2086 # The width's flags are one word, or none.
set -u
. tools/lib.sh
. tools/build/units.sh
probe=$MM_BUILD/probe

refuse() {
    printf '%s\n' "$MM: error: $1" >&2
    exit 1
}

# The preprocessor's output covers every header.
checksum() {
    {
        printf '%s\n' "$PWD" "$PROGRAM" "$MM" "$MMSRCS" "$MMFLAGS" "$OTHER_FORMS" "$OBJCOPY"
        cat -- "$COURSE_BUILD/config.mk" Makefile tools/build/*.* tools/build/probes/* "$DRIVER"/bind/* \
            "$DRIVER/run/allocator.h" "$MM"
        for unit in $units; do compile_unit "$unit" $MM_WIDTH_FLAGS -E; done
    } 2>/dev/null | cksum
}

# As by `cp mdriver.v1 mdriver`.
program_was_replaced() {
    [ -f "$PROGRAM" ] && ! cksum <"$PROGRAM" | cmp -s - "$MM_BUILD/program.sum"
}

# ask PROBE ARGUMENT...: compiles a file of tools/build/probes as if it were the end of the allocator.
ask() {
    IFS= read -r compiled <"$MM_BUILD/mm.path"
    question=tools/build/probes/$1
    shift
    run_compiler $MM_WIDTH_FLAGS -w "$@" -include "$compiled" "$question" 2>&1
}

defines() {
    grep -qx "[^Uwv] $1" "$probe/symbols"
}

# ---- Does it compile? ----

# Names the COURSE= for a file with another course's interface, in place of the compiler's errors.
require_this_interface() {
    compile_unit mm -E -include tools/build/probes/no_arguments.h >/dev/null 2>&1 || ! compile_unit mm -E >/dev/null 2>&1 ||
        refuse 'it is written for a course whose interface is not offered: its mm_init takes an argument.'
    case $CMU_INTERFACE,$(ask interface.c -fsyntax-only -include tools/build/probes/any_interface.h ${IS_CLANG:+-ferror-limit=0}) in
    0,*found:bool*) refuse "it is written for CMU's or Penn State's lab. Use COURSE=cmu or COURSE=psu." ;;
    1,*found:int*found:team*) refuse 'it is written for the classic lab. Use COURSE=classic.' ;;
    1,*found:int*) refuse "it is written for PKU's or the classic lab. Use COURSE=pku or COURSE=classic." ;;
    esac
}

# Leaves unoptimised objects in $probe. If that fails, the user sees what the compiler says of the real command.
require_objects() {
    compile_leniently "$probe" $MM_WIDTH_FLAGS -O0 -g0 && return
    compile_units "$probe" $MM_WIDTH_FLAGS && return
    if [ -z "$MM_WIDTH_FLAGS" ] && [ -n "$ILP32_FLAGS" ] && compile_leniently "$probe" "$ILP32_FLAGS" -O0 -g0; then
        echo "$MM compiles only where pointers and size_t have 4 bytes, as in a 32-bit course. Use \`make BITS=x32\`." >&2
    elif [ "$COURSE_WANTS_CLANG,$IS_CLANG" = 1, ]; then
        echo "The course compiles with clang, and some of its files need that. Install clang, and leave CC unset." >&2
    fi
    exit 1
}

require_functions() {
    ! grep -Eqx 'U mem_(un)?map' "$probe/symbols" ||
        refuse 'it is written for a course whose interface is not offered: its memlib has mem_map, and no mem_sbrk.'
    defines mm_malloc || ! defines malloc || refuse "it is written for PKU's lab. Use COURSE=pku."
    for name in mm_init mm_malloc mm_free; do
        grep -qx "[TW] $name" "$probe/symbols" || refuse "it does not define $name"
    done
}

# ---- What does it have? ----

# The classic assignment's checker is often static. mm_check.h reaches it all the same.
find_mm_check() {
    for type in int void; do
        ask mm_check.c -fsyntax-only -DRESULT=$type >/dev/null || continue
        compile_unit mm $MM_WIDTH_FLAGS -include "$DRIVER/bind/mm_check.h" -w -O0 -g0 -c -o "$probe/checked" &&
            symbols "$probe/checked" | grep -qx '[Tt] mm_check' || return 0
        add_needed_flags -include "$DRIVER/bind/mm_check.h"
        echo "-DMM_CHECK_RETURNS_$type"
    done
}

binding_flags() {
    for name in mm_realloc mm_calloc mm_checkheap team; do
        ! grep -qx "[A-TV-Z] $name" "$probe/symbols" || echo "-DDEFINES_$name"
    done
    case $needed_flags in *-DOWN_CHECKHEAP*) echo -DOWN_CHECKHEAP ;; esac
    echo "-DCMU_INTERFACE=$CMU_INTERFACE"
    find_mm_check
}

# MMFLAGS may ask for a profiler, which needs the same flag for the link.
link_flags() {
    sed -E -n 's/^U (_*mcount|__fentry__)$/-pg/p; s/^U (__gcov_init|llvm_gcov_init)$/--coverage/p' "$probe/symbols"
}

# Most folders have the course's own mm.h, which differs from ours and changes nothing.
needs_own_header() {
    has_other "$(folder_of "$MM")" mm.h || return
    set -- $MM_WIDTH_FLAGS -w -O0 -g0 -DNDEBUG -c "$probe/mm.c" -o
    copy_source "$MM" >"$probe/mm.c"
    run_compiler "$@" "$probe/ours" 2>/dev/null || return 0
    copy_source "$(folder_of "$MM")mm.h" >"$probe/mm.h"
    run_compiler "$@" "$probe/theirs" 2>/dev/null && ! cmp -s "$probe/ours" "$probe/theirs"
}

# With no objcopy, as on a Mac, the compiler must keep the allocator's names apart from the driver's.
rename_main_form() {
    {
        echo '#ifndef OTHER_FORM'
        grep -vxF -f "$DRIVER/bind/interface.names" "$MM_BUILD/globals" | sed 's/.*/& &_in_mm/' | renaming_header
        echo '#endif'
    } >"$MM_BUILD/names.h"
    add_needed_flags -include "$MM_BUILD/names.h"
    echo "-include $MM_BUILD/names.h" >>"$MM_BUILD/binding.flags"
}

# After a failed build, no program is better than one that scores the previous allocator.
[ -f "$MM" ] || rm -f "$PROGRAM"
prepare_units
inputs=$(checksum)
[ "$inputs" != "$(cat "$MM_BUILD/stamp" 2>/dev/null)" ] || program_was_replaced || exit 0
rm -rf "$PROGRAM" "$probe" "$MM_BUILD/stamp" "$MM_BUILD/needs-own-header" "$MM_BUILD"/*.objects

require_this_interface
require_objects
symbols "$probe"/*.o >"$probe/symbols"
require_functions
binding_flags >"$MM_BUILD/binding.flags"
link_flags >"$MM_BUILD/link.flags"
if needs_own_header; then
    : >"$MM_BUILD/needs-own-header"
    printf '%s\n' "Warning: $MM is built with the edited $(folder_of "$MM")mm.h. A grader will not use that file." >&2
fi
awk '$1 ~ /^[A-TV-Z]$/ && $2 ~ /^[A-Za-z_][A-Za-z0-9_]*$/ && !seen[$2]++ { print $2 }' "$probe/symbols" >"$MM_BUILD/globals"
[ -n "$OBJCOPY" ] || rename_main_form
printf '%s\n' "$needed_flags" >"$MM_BUILD/flags"
echo "$inputs" >"$MM_BUILD/stamp"
