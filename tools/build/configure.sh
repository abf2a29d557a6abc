#!/bin/sh
# Usage: configure.sh KIT DRIVER_FOLDER
# Tries out the compiler in CC and CFLAGS for the settings in COURSE and BITS, and writes what
# the other scripts need to know into KIT/settings.sh.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
. tools/lib.sh
kit=$1
make_scratch

case $BITS in '' | 32 | x32 | 64) ;; *) die "Unknown BITS=$BITS. It can be 32, x32 or 64." ;; esac

case $CFLAGS in *-DCOURSE_UNREADABLE*) sh tools/build/course.sh "$COURSE" && die "$COURSE: cannot be read" || exit ;; esac

printf '#include <errno.h>\nint main(void) { errno = 0; return 0; }\n' >"$scratch/probe.c"
if ! $CC $CFLAGS -o "$scratch/probe" "$scratch/probe.c" $LDFLAGS >"$scratch/log" 2>&1; then
    cat "$scratch/log" >&2
    [ "$BITS" != 32 ] || die "BITS=32 needs the 32-bit C libraries. Install gcc-multilib (Debian,
Ubuntu), glibc-devel.i686 and libgcc.i686 (Fedora) or lib32-gcc-libs (Arch).
On x86-64 Linux, BITS=x32 gives 4-byte pointers with none of them."
    die "\`$CC $CFLAGS\` cannot build a C program."
fi

# One run of the preprocessor gives the values of these macros, and lists the system's headers.
numbers='COURSE_BITS HAS_TEAM HANDOUT_IS_STRICT CMU_INTERFACE GLOBALS_LIMIT GLOBALS_PENALTY
    ALLOWS_GLOBAL_ARRAYS ALLOWS_MACRO_FUNCTIONS COURSE_WANTS_CLANG COURSE_IS_UNOPTIMISED'
{
    printf '#include <limits.h>\n#include "config.h"\n'
    printf 'value: %s\n' COURSE_NAME COURSE_CFLAGS __clang__ $numbers \
        __USER_LABEL_PREFIX__ __x86_64__ __linux__ __GLIBC__ __SIZEOF_POINTER__ |
        sed 's/value: \(.*\)/value_\1: \1/'
} | $CC $CFLAGS -E -P -v - >"$scratch/values" 2>"$scratch/log" || die "$(grep -B 2 -A 4 error "$scratch/log")"
config() {
    sed -n "s/\"//g; s/^value_$1: *//p" "$scratch/values"
}

[ "$(config CMU_INTERFACE)" = 0 ] || [ "$(config __SIZEOF_POINTER__),$BITS" = "8,${BITS#x32}" ] ||
    die "COURSE=$COURSE is a 64-bit lab: its traces have sizes that do not fit in 32 bits."

# A program for another processor, or one that this kernel cannot run, needs an emulator.
emulator=
if ! ("$scratch/probe") >/dev/null 2>&1; then
    target=$($CC -dumpmachine)
    cpu=${target%%-*}
    [ "$BITS" != 32 ] || cpu=i386
    emulator=qemu-$cpu
    [ ! -d "/usr/$cpu-linux-gnu/lib" ] || emulator="$emulator -L /usr/$cpu-linux-gnu"
fi

# narrow.h has the method. glibc's 64-bit headers serve x32 too, but the compiler would look elsewhere.
narrow=
case $CFLAGS in *-fsanitize=*address*) ;; *)
    if [ "$(config __x86_64__)$(config __linux__)$(config __GLIBC__)$(config __SIZEOF_POINTER__)" = 1128 ] && has objcopy; then
        narrow="-mx32 -fno-pie -fno-stack-protector -U_FORTIFY_SOURCE -nostdinc$(
            sed -n '/^#include <...>/,/^End of/ s/^ \(\/[^ ]*\)$/ -isystem \1/p' "$scratch/log" | tr -d '\n')"
    fi
    ;;
esac
[ "$BITS" != x32 ] || [ -n "$narrow" ] ||
    die "BITS=x32 needs x86-64 Linux with glibc and objcopy, and no AddressSanitizer. On another x86 system
use BITS=32. On another processor use an x86-64 container: docker run --platform linux/amd64."

# Old allocators use what new compilers reject by default. Each compiler knows some of these flags.
lenient=
for warning in implicit-function-declaration implicit-int int-conversion incompatible-pointer-types \
    return-type incompatible-function-pointer-types return-mismatch declaration-missing-parameter-type; do
    if $CC -Werror "-Wno-error=$warning" -E - </dev/null >/dev/null 2>&1; then
        lenient="$lenient -Wno-error=$warning"
    fi
done
colour=-fdiagnostics-color=always
$CC $colour -E - </dev/null >/dev/null 2>&1 || colour=

setting() {
    printf '%s=%s\n' "$1" "$(shell_quote "$2")"
}

interface=
# libc's memmove would touch every page of a giant block.
[ "$(config CMU_INTERFACE)" = 0 ] || interface=' -DCMU_INTERFACE -Dmemmove=mem_memcpy -U_FORTIFY_SOURCE -D_FORTIFY_SOURCE=0'

# A course's own folder says exactly how it builds, so the allocator is built that way from the start.
headers=$(printf '%s\n' $CFLAGS | sed -n 's/^-I\(build\/course-\)/\1/p') width=plain level=
[ "$BITS" != x32 ] || width=narrow
[ -z "$headers" ] || [ -z "$narrow" ] || [ "$(config COURSE_BITS),$BITS" != 32, ] || width=narrow
[ "$(config COURSE_IS_UNOPTIMISED)" = 0 ] || level=' -O0'

# In a file, these stay out of the command that make prints.
mkdir -p "$kit"
echo "-fgnu89-inline -fno-common$lenient" | write_whole "$kit/old-code"

# With DWARF 5, addr2line 2.40 ignores the #line directive that names the user's file.
{
    setting CC "$CC"
    setting CFLAGS "$CFLAGS"
    setting LDFLAGS "$LDFLAGS"
    setting COURSE "$(config COURSE_NAME)"
    setting DRIVER_FOLDER "$2"
    setting COURSE_HEADERS "$headers"
    setting IS_CLANG "$(config __clang__ | grep -x 1)"
    sed -n 's/^value_\([A-Z][A-Z_]*\): *\([0-9][0-9]*\) *$/\1=\2/p' "$scratch/values"
    echo "ALWAYS_STRICT=$([ "$BITS" = 64 ] && echo 1 || echo 0) WIDTH=$width"
    setting NARROW_FLAGS "$narrow"
    setting COLOUR_FLAG "$colour"
    setting EMULATOR "$emulator"
    setting SYMBOL_PREFIX "$(config __USER_LABEL_PREFIX__)"
    setting ALLOCATOR_FLAGS "-std=gnu11 -gdwarf-4 -Wall -fno-strict-aliasing @$kit/old-code$interface $(config COURSE_CFLAGS)$level"
} | write_whole "$kit/settings.sh"
