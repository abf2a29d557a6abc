#!/bin/sh
# Does nothing if the allocator and the settings are those of the last whole build. Else it removes
# MM_BUILD/stamp, asks the compiler about the allocator, stops if that cannot be built, and leaves these
# files in MM_BUILD:
#
#   flags           what it needs beyond MM_COMPILE and MMFLAGS
#   binding.flags   what driver/bind/binding.c needs to know of it
#   inputs          the checksum of all that it is built from
# shellcheck disable=SC2086 # The width's flags are one word, or none.
set -u
. tools/lib.sh
. tools/build/units.sh
probe=$MM_BUILD/probe
binding_flags=-DCMU_INTERFACE=$CMU_INTERFACE

# The preprocessor's output covers every header.
checksum() {
    {
        printf '%s\n' "$PWD" "$PROGRAM" "$MM" "$MMSRCS" "$MMFLAGS" "$OTHER_FORMS" "$OBJCOPY" "$SAME_SETTINGS"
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
    run_compiler $MM_WIDTH_FLAGS -w -fsyntax-only "$@" -include "$compiled" "$question" 2>&1
}

# Names the COURSE= for a file with another course's interface, in place of the compiler's errors.
require_this_interface() {
    case $CMU_INTERFACE,$found in
    0,*found:bool*) refuse "it is written for CMU's or Penn State's lab. Use COURSE=cmu or COURSE=psu." ;;
    1,*found:int*found:team*) refuse 'it is written for the classic lab. Use COURSE=classic.' ;;
    1,*found:int*) refuse "it is written for PKU's or the classic lab. Use COURSE=pku or COURSE=classic." ;;
    *found:bool* | *found:int*) return ;;
    esac
    compile_unit mm -E -include tools/build/probes/no_arguments.h >/dev/null 2>&1 || ! compile_unit mm -E >/dev/null 2>&1 ||
        refuse 'it is written for a course whose interface is not offered: its mm_init takes an argument.'
}

# If it does not compile, the user sees what the compiler says of the real command, and then any advice.
require_valid_c() {
    compile_leniently "$probe" $MM_WIDTH_FLAGS -fsyntax-only && return
    compile_units "$probe" $MM_WIDTH_FLAGS && return
    if [ -z "$MM_WIDTH_FLAGS" ] && [ -n "$ILP32_FLAGS" ] && compile_leniently "$probe" "$ILP32_FLAGS" -fsyntax-only; then
        printf '%s\n' "$MM compiles only where pointers and size_t have 4 bytes, as in a 32-bit course. Use \`make BITS=x32\`." >&2
    elif [ "$COURSE_WANTS_CLANG,$IS_CLANG" = 1, ]; then
        echo "The course compiles with clang, and some of its files need that. Install clang, and leave CC unset." >&2
    fi
    exit 1
}

# The classic assignment's checker is often static. mm_check.h reaches it all the same.
find_mm_check() {
    for type in int void; do
        ask mm_check.c -DRESULT=$type >/dev/null || continue
        compile_unit mm $MM_WIDTH_FLAGS -include "$DRIVER/bind/mm_check.h" -w -O0 -g0 -c -o "$probe/checked" &&
            symbols "$probe/checked" | grep -qx '[Tt] mm_check' || return 0
        add_needed_flags -include "$DRIVER/bind/mm_check.h"
        binding_flags="$binding_flags -DMM_CHECK_RETURNS_$type"
    done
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
    compile_units "$probe" -w -O0 -g0 || exit 1
    symbols -g "$probe"/*.o | global_names >"$MM_BUILD/globals"
    {
        echo '#ifndef OTHER_FORM'
        grep -vxF -f "$DRIVER/bind/interface.names" "$MM_BUILD/globals" | sed 's/.*/& &_in_mm/' | renaming_header
        echo '#endif'
    } >"$MM_BUILD/names.h"
    add_needed_flags -include "$MM_BUILD/names.h"
    binding_flags="$binding_flags -include $MM_BUILD/names.h"
}

# After a failed build, no program is better than one that scores the previous allocator.
[ -f "$MM" ] || rm -f "$PROGRAM"
prepare_units
inputs=$(checksum)
[ ! -f "$MM_BUILD/stamp" ] || [ "$inputs" != "$(cat "$MM_BUILD/inputs" 2>/dev/null)" ] || program_was_replaced || exit 0
rm -rf "$PROGRAM" "$probe" "$MM_BUILD/stamp" "$MM_BUILD/needs-own-header" "$MM_BUILD"/*.objects

compile_units "$probe" $MM_WIDTH_FLAGS -fsyntax-only 2>/dev/null & # Most files pass this at once.
found=$(ask interface.c -include tools/build/probes/any_interface.h ${IS_CLANG:+-ferror-limit=0})
wait $!
first_try=$?
require_this_interface
[ $first_try -eq 0 ] || require_valid_c
case $needed_flags in *-DOWN_CHECKHEAP*) binding_flags="$binding_flags -DOWN_CHECKHEAP" ;; esac
case $found in *found:mm_check*) find_mm_check ;; esac
if needs_own_header; then
    : >"$MM_BUILD/needs-own-header"
    printf '%s\n' "Warning: $MM is built with the edited $(folder_of "$MM")mm.h. A grader will not use that file." >&2
fi
[ -n "$OBJCOPY" ] || rename_main_form

printf '%s\n' "$needed_flags" >"$MM_BUILD/flags"
echo "$binding_flags" >"$MM_BUILD/binding.flags"
echo "$inputs" >"$MM_BUILD/inputs"
