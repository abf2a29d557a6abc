#!/bin/sh
# Usage: copy.sh KIT plain|narrow watched|'' FLAGS 3<SAVED
# mdriver runs this when it needs its allocator in another form. SAVED is the preprocessed source that
# link.sh put into it. Prints the path of the new program, which is there until standard input ends.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
# shellcheck source=tools/build/join.sh
. tools/build/join.sh
kit=$1 width=$2 watched=$3 flags=$4 file=
# shellcheck source=/dev/null
. "$kit/settings.sh"
make_scratch
trap 'exit 141' PIPE

FOLDER=$scratch awk -v width="$width" '
    $1 == "//@unit" { out = $2 == width ? ENVIRON["FOLDER"] "/unit-" $3 ".c" : ""; next }
    $1 == "//@defines" { $1 = ""; print >(ENVIRON["FOLDER"] "/defines"); next }
    out != "" { print >out }' <&3
defines=$(cat "$scratch/defines")
width_flags=
[ "$width" = plain ] || width_flags=$NARROW_FLAGS

# compile_units ARGUMENT...: the user's flags may hold -D and -include, which have had their effect.
compile_units() {
    for unit in "$scratch"/unit-*.c; do
        $CC -w -undef -nostdinc $defines -E -o "${unit%.c}.i" "$unit" &&
            eval "$CC $CFLAGS $ALLOCATOR_FLAGS $flags" '-w -fcommon $width_flags "$@" -c \
                -o "$scratch/mm-${unit##*-}.o" "${unit%.c}.i"' || return
    done
}

# hooks.c has the method. Each compiler takes one of these sets of flags.
compile_watched() {
    for name in mem_sbrk mm_sbrk memcpy memmove mem_memcpy mm_memcpy memset mem_memset mm_memset; do
        defines="$defines -D$name=watched_$name"
    done
    set -- -O0 -g -gdwarf-4 -fno-builtin -fno-lto -fno-sanitize=all
    compile_units "$@" -fsanitize=thread -mllvm -tsan-instrument-read-before-write ||
        compile_units "$@" -fsanitize=thread ||
        compile_units "$@" -fsanitize=kernel-address -finstrument-functions -mllvm -asan-opt=0 \
            -mllvm -asan-instrumentation-with-call-threshold=0 -mllvm -asan-stack=0 -mllvm -asan-globals=0
}

: >"$scratch/binding.h"
set --
if [ -n "$watched" ]; then
    compile_watched || exit 1
    echo '#define WATCHED' >"$scratch/binding.h"
    set -- "$scratch/hooks.o"
else
    compile_units || exit 1
fi
list_symbols
compile_binding "$width" || exit 1
[ -z "$watched" ] || $CC $CFLAGS -O1 -g0 -fno-sanitize=all -D_GNU_SOURCE -include config.h -I"$scratch" \
    -c -o "$scratch/hooks.o" tools/build/hooks.c || exit 1
join_program "$width" "$kit/mdriver.o" "$@" || exit 1
printf '%s\n' "$scratch/program"
cat >/dev/null
