#!/bin/sh
# Usage: configure.sh KIT
# Tries out the compiler in CC and CFLAGS for the course in COURSE, and writes what tools/build/link.sh
# needs to know into KIT/settings.sh.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
kit=$1
make_scratch

# The value of a macro in config.h, without quotes.
config() {
    printf '#include "config.h"\nvalue: %s\n' "$1" | $CC $CFLAGS -E - |
        tr '\n' ' ' | sed 's/.*value: *//; s/# [0-9]* "[^"]*"[ 0-9]*//g; s/"//g; s/^ *//; s/ *$//'
}

printf '#include <errno.h>\nint main(void) { errno = 0; return 0; }\n' >"$scratch/probe.c"
if ! $CC $CFLAGS -o "$scratch/probe" "$scratch/probe.c" $LDFLAGS >"$scratch/log" 2>&1; then
    cat "$scratch/log" >&2
    [ "$BITS" != 32 ] || die "BITS=32 needs the 32-bit C libraries. Install gcc-multilib (Debian,
Ubuntu), glibc-devel.i686 and libgcc.i686 (Fedora) or lib32-gcc-libs (Arch)."
    die "\`$CC $CFLAGS\` cannot build a C program."
fi

if [ "$(config COURSE_NAME)" != "$COURSE" ]; then
    die "Unknown COURSE=$COURSE. config.h has: $(sed -n 's/^#define COURSE_NAME "\(.*\)"/\1/p' config.h |
        sort | tr '\n' ' ')"
fi

# A program for another processor, or one that this kernel cannot run, needs an emulator.
emulator=
if ! ("$scratch/probe") >/dev/null 2>&1; then
    target=$($CC -dumpmachine)
    cpu=${target%%-*}
    [ "$BITS" != 32 ] || cpu=i386
    emulator=qemu-$cpu
    [ ! -d "/usr/$cpu-linux-gnu/lib" ] || emulator="$emulator -L /usr/$cpu-linux-gnu"
fi

$CC $CFLAGS -c -o "$scratch/probe.o" "$scratch/probe.c"
prefix=$(symbols "$scratch/probe.o" | sed -n 's/^T \(_*\)main$/\1/p')

# Old allocators use what new compilers reject by default. Each compiler knows some of these flags.
lenient=
for warning in implicit-function-declaration implicit-int int-conversion \
    incompatible-pointer-types incompatible-function-pointer-types return-type return-mismatch; do
    if $CC -Werror "-Wno-error=$warning" -E "$scratch/probe.c" >/dev/null 2>&1; then
        lenient="$lenient -Wno-error=$warning"
    fi
done

setting() {
    printf '%s=%s\n' "$1" "$(shell_quote "$2")"
}

# With DWARF 5, addr2line 2.40 ignores the #line directive that names the user's file.
mkdir -p "$kit"
{
    setting CC "$CC"
    setting CFLAGS "$CFLAGS"
    setting LDFLAGS "$LDFLAGS"
    setting COURSE "$COURSE"
    setting HAS_TEAM "$(config HAS_TEAM)"
    setting EMULATOR "$emulator"
    setting SYMBOL_PREFIX "$prefix"
    setting ALLOCATOR_FLAGS "-std=gnu11 -gdwarf-4 -Wall -fno-strict-aliasing -fgnu89-inline -fno-common$lenient $(config COURSE_CFLAGS)"
} | write_whole "$kit/settings.sh"
