#!/bin/sh
# Usage: build.sh OUT
# Builds the allocator in MM, memlib and the shim into a library for LD_PRELOAD.
# shellcheck disable=SC2086 # The flags are a list of words.
set -u
. tools/lib.sh
. tools/build/units.sh
make_scratch
MM_BUILD=$scratch
rm -f "$1"

# Hidden, so that the allocator's globals and the program's never meet. A sanitizer has its own malloc.
shim_flags='-fPIC -fvisibility=hidden -fno-sanitize=all -DALIGNMENT=16'
prepare_units
compile_leniently "$scratch" $shim_flags -O0
compile_units "$scratch" $shim_flags || exit 1

# The compiler must not turn calloc's own malloc and memset into a call of calloc.
for source in tools/programs/shim.c memlib.c; do
    eval "$COMPILE $COURSE_FLAGS" $shim_flags '-include config.h -fno-builtin-malloc -c -o "$scratch/${source##*/}.o" $source' || exit 1
done
eval "$LINK" $shim_flags '-shared -Wl,-z,defs -o "$scratch/libmm.so" "$scratch"/*.o -pthread -Wl,--as-needed' "$LIBRARIES" || exit 1
write_whole "$1" <"$scratch/libmm.so"
printf '%s\n' "Wrote $1 from $MM"
