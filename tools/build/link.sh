#!/bin/sh
# Usage: link.sh KIT OUT FILE.c FLAGS [MAIN.o]
# Builds the program OUT from a kit (the driver's objects, from `make kit`) and one allocator. SOURCES
# in the environment may list more files of the allocator, and HANDOUT is as in the Makefile.
#
# File times cannot say whether OUT is current: `mv old.c mm.c` keeps the old time. So this compares
# a checksum of the preprocessed allocator and of every setting, and does nothing if it is the same.
# With ONE_OFF set it always builds, says nothing, and keeps no checksum.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
. tools/lib.sh
. tools/build/compile.sh
. tools/build/join.sh
use_kit "$1"
out=$2 main=${5:-$1/mdriver.o}
strict=$ALWAYS_STRICT
[ -z "${HANDOUT:-}" ] || strict=$((strict | HANDOUT_IS_STRICT))
make_scratch
[ -f "$3" ] || rm -f "$out"
take_allocator "$3" "$4" "${SOURCES:-}"

# preprocess WIDTH: the allocator as copy.sh reads it. A copy must see plain calls of memcpy.
preprocess() {
    width_flags=
    [ "$1" = plain ] || width_flags=$NARROW_FLAGS
    for unit in $units; do
        IFS= read -r name <"$scratch/unit-$unit/name"
        printf '\n//@file %s\n//@unit %s %s\n' "${name##*/}" "$1" $unit
        compile_unit $unit $width_flags -E -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0 2>/dev/null
    done | sed '/^# [0-9]* ".*\/unit-[0-9]*\/mm\.[ch]"/ s/".*"/"mm"/; s/^ *//'
}

# The inputs, and the program that they made: another build may have replaced it since.
fingerprint() {
    printf '%s\n' "$inputs"
    cksum 2>/dev/null <"$out"
}

not_offered() {
    printf '%s\n' "$file: error: it is written for a course whose interface is not offered: $1." >&2
    exit 1
}

# The classic assignment's checker is often static, so the driver reaches it through a new function.
expose_mm_check() {
    case $(sed '/^[#/]/d' "$scratch/saved" | tr -d ' \t\r\n') in
    *'intmm_check(){'* | *'intmm_check(void){'*) call='return mm_check() != 0' ;;
    *'voidmm_check(){'* | *'voidmm_check(void){'*) call='mm_check(); return 1' ;;
    *) return ;;
    esac
    [ "$units" = ' 1' ] || grep -q 'mm_check *(.*) *{*[^;]*$' "$file" || return
    printf '\n\n#line 1 "driver"\nint mm_check_exposed(void);\nint mm_check_exposed(void) { %s; }\n' "$call" >>"$scratch/unit-1/mm.c"
    preprocess "$WIDTH" >"$scratch/saved"
}

# Names the COURSE= for a file with another course's interface, in place of the compiler's errors.
require_this_interface() {
    found=$(sed '/^[#/]/d' "$scratch/saved" | tr '\n\t' '  ' | grep -Eo \
        '[a-zA-Z_]+ +(mm_init *\([^;{)]*\) *[{]|[*]? *(mm_)?malloc *\([^;{)]*\) *[{])|[a-z]\* *(mm_)?malloc *\([^;{)]*\) *[{]|team_t +team *=')
    case $(printf '%s' "$found" | tr -d ' ') in
    *mm_init\(\)* | *mm_init\(void\)*) ;;
    *mm_init*) not_offered 'its mm_init takes an argument' ;;
    esac
    case $CMU_INTERFACE,$found in
    0,*[bB]ool\ *mm_init*) lab="CMU's or Penn State's lab. Use COURSE=cmu or COURSE=psu" ;;
    1,*int\ *mm_init*team_t* | 1,*team_t*int\ *mm_init*) lab='the classic lab. Use COURSE=classic' ;;
    1,*int\ *mm_init*) lab="PKU's or the classic lab. Use COURSE=pku or COURSE=classic" ;;
    *mm_malloc*) return ;;
    *malloc*) lab="PKU's lab. Use COURSE=pku" ;;
    *) return ;;
    esac
    printf '%s\n' "$file: error: it is written for $lab." >&2
    exit 1
}

# Most folders have the course's own mm.h, which differs from ours and changes nothing.
needs_own_header() (
    [ -n "$own_header" ] || exit 1
    set -- 1 $own_flags -w -O0 -g0 -DNDEBUG -c -o
    compile_unit "$@" "$scratch/theirs.o" && rm "$scratch/unit-1/mm.h" &&
        compile_unit "$@" "$scratch/ours.o" 2>/dev/null && cmp -s "$scratch/theirs.o" "$scratch/ours.o"
    status=$?
    copy_source "$own_header" >"$scratch/unit-1/mm.h"
    [ $status -ne 0 ]
)

# Prints the lines of `nm -P` for the allocator's variables. A Mach-O symbol has no size, so on a Mac
# they come from the assembly.
variables() {
    [ -n "$SYMBOL_PREFIX" ] || { nm -P -t d "$scratch"/mm-*.o && return; }
    for unit in $units; do compile_unit $unit -w -g0 -mno-global-merge -S -o -; done |
        awk -f tools/grade/rules/mach_o.awk | sed -n 's/^symbol //p'
}

# c_text NAME FILE: the file as a C string.
c_text() {
    printf 'static const char %s[] = ""\n' "$1"
    tr -d '\r\000' <"$2" | sed 's/[\\"?]/\\&/g; s/.*/"&\\n"/'
    printf '\n;\n'
}

preprocess "$WIDTH" >"$scratch/saved"
if [ -z "${ONE_OFF:-}" ]; then
    inputs=$({
        printf '%s\n' "$PWD" "$out" "$file" "$flags" "$strict"
        cat -- "$kit/settings.sh" "$main" "$kit"/lib/*.o tools/build/*.* "$DRIVER_FOLDER"/bind/* "$file" "$scratch/saved"
    } 2>/dev/null | cksum)
    [ ! -f "$out" ] || [ "$(fingerprint)" != "$(cat "$kit/stamp" 2>/dev/null)" ] || exit 0
    show_commands
fi

# After a failed build, no program is better than one that scores the previous allocator.
rm -f "$out"
require_this_interface
expose_mm_check
compile_allocator $own_flags || exit 1
list_symbols
! grep -Eqx 'mem_(un)?map' "$scratch/used" || not_offered 'its memlib has mem_map, and no mem_sbrk'
for name in mm_init mm_malloc mm_free; do
    grep -qx $name "$scratch/defined" || { printf '%s\n' "$file: error: it does not define $name" >&2 && exit 1; }
done
own_checkheap=
case $lenience in *-include*)
    preprocess "$WIDTH" >"$scratch/saved"
    own_checkheap='#define OWN_CHECKHEAP'
    ;;
esac

if needs_own_header; then
    fact needs_own_header true
    printf '%s\n' "Warning: $file is built with the edited $own_header. A grader will not use that file." >&2
fi
if [ "$WIDTH" = plain ] && [ -n "$NARROW_FLAGS" ]; then
    fact can_narrow true
    [ "$COURSE_BITS$strict" != 320 ] || preprocess narrow >>"$scratch/saved"
fi
profiler=$(sed -E -n 's/^(_*mcount|__fentry__)$/-pg/p; s/^(__gcov_init|llvm_gcov_init)$/--coverage/p' "$scratch/used")
[ -z "$profiler" ] || fact is_profiled true
fact flags "$(c_quote "$flags")"
fact root "$(c_quote "$PWD")"
fact kit "\"$kit\""
fact pointer_bytes "sizeof(mm_pointer)"
fact is_strict "$strict"
[ "$GLOBALS_PENALTY" = 0 ] || fact global_bytes "$(variables | awk '$2 ~ /^[BbCDdGg]$/ && $1 !~ /^(_*(odr_)?asan|\.L)/ { sum += $4 } END { print sum + 0 }')"
fact text text
fact saved saved

# A global of the allocator's may have a name that the driver defines, or takes from libc. Compile
# again with those few renamed, and each side keeps its own.
renames=$(awk '
    NR == FNR { defined[$1]; next }
    $2 in defined && $2 ~ /^[A-Za-z][A-Za-z0-9_]*$/ && !seen[$2]++ &&
        $2 !~ /^(team|mm_(init|malloc|free|realloc|calloc|checkheap))$/ {
        printf "-D%s=%s_in_mm ", $2, $2
    }' "$scratch/defined" "$kit/symbols")
[ -z "$renames" ] || compile_each $own_flags -w $renames || exit 1
printf '//@defines %s\n' "$renames" >>"$scratch/saved"

{ echo "$own_checkheap" && c_text text "$file" && c_text saved "$scratch/saved"; } >"$scratch/binding.h"
compile_binding "$WIDTH" && join_program "$WIDTH" "$main" $profiler || exit 1
write_whole "$out" <"$scratch/program"
chmod +x "$out"
[ ! -d "$scratch/program.dSYM" ] || { rm -rf "$out.dSYM" && mv "$scratch/program.dSYM" "$out.dSYM"; }
[ -z "${ONE_OFF:-}" ] || exit 0

fingerprint >"$kit/stamp"
if [ -n "$EMULATOR" ]; then
    echo "This machine cannot run $out by itself. Use: $EMULATOR ./$out (package: qemu-user)"
fi
