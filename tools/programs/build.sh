#!/bin/sh
# Usage: build.sh KIT OUT FILE.c FLAGS
# Builds an allocator, memlib and the shim into a library for LD_PRELOAD.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
. tools/lib.sh
. tools/build/compile.sh
use_kit "$1"
make_scratch
rm -f "$2"

# Hidden, so that the allocator's globals and the program's never meet. A sanitizer has its own malloc.
shim_flags='-fPIC -fvisibility=hidden -fno-sanitize=all -DALIGNMENT=16'
take_allocator "$3" "$4" "${SOURCES:-}"
compile_allocator $shim_flags || exit 1
# The compiler must not turn calloc's own malloc and memset into a call of calloc.
$CC $CFLAGS $shim_flags -include config.h -std=c11 -D_GNU_SOURCE -Wall -Wextra -fno-builtin-malloc -shared -Wl,-z,defs \
    -o "$scratch/libmm.so" tools/programs/shim.c memlib.c "$scratch"/mm-*.o $LDFLAGS -pthread \
    -Wl,--as-needed -lm || exit 1
write_whole "$2" <"$scratch/libmm.so"
printf '%s\n' "Wrote $2 from $3"
