#!/bin/sh
# Usage: copy.sh KIT plain|narrow watched|'' FLAGS 3<SAVED
# mdriver runs this when it needs its allocator in another form. SAVED is the preprocessed source that
# link.sh put into it, then "//@text" and the file as written. Prints the path of the new program, which
# is there until standard input ends. A watched one has the compiler's remarks beside it.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
. tools/lib.sh
. tools/build/join.sh
. tools/build/remarks.sh
use_kit "$1"
width=$2 watched=$3 flags=$4 file=
make_scratch
trap 'exit 141' PIPE

FOLDER=$scratch awk -v width="$width" '
    is_text { print >(ENVIRON["FOLDER"] "/text.c"); next }
    $0 == "//@text" { is_text = 1; next }
    $1 == "//@unit" { out = $2 == width ? ENVIRON["FOLDER"] "/unit-" $3 ".c" : ""; next }
    $1 == "//@defines" { $1 = ""; print >(ENVIRON["FOLDER"] "/defines"); next }
    out != "" { print >out }' <&3
defines=$(cat "$scratch/defines")
width_flags=
[ "$width" = plain ] || width_flags=$NARROW_FLAGS

[ -z "$watched" ] || for name in mem_sbrk mm_sbrk memcpy memmove mem_memcpy mm_memcpy memset mem_memset mm_memset; do
    defines="$defines -D$name=watched_$name"
done
for unit in "$scratch"/unit-*.c; do
    $CC -w -undef -nostdinc $defines -E -o "${unit%.c}.i" "$unit" || exit 1
done

# compile_units ARGUMENT...: the user's flags may hold -D and -include, which have had their effect.
compile_units() {
    for unit in "$scratch"/unit-*.i; do
        eval "$CC $CFLAGS $ALLOCATOR_FLAGS $flags" '-w -fcommon $width_flags "$@" -c \
            -o "$scratch/mm-${unit##*-}.o" "$unit"' || return
    done
}

# hooks.c has the method. The sets of flags are for clang, gcc, gcc before 6, and clang on i386.
compile_watched() {
    set -- -O0 -g -gdwarf-4 -fno-builtin -fno-lto -fno-sanitize=all
    clang_blocks=-fsanitize-coverage=trace-pc,bb,no-prune hook_flags=
    compile_units "$@" -fsanitize=thread $clang_blocks -mllvm -tsan-instrument-read-before-write ||
        compile_units "$@" -fsanitize=thread -fsanitize-coverage=trace-pc ||
        compile_units "$@" -fsanitize=thread || {
        hook_flags=-DADDRESS_HOOKS
        compile_units "$@" -fsanitize=kernel-address -finstrument-functions $clang_blocks -mllvm -asan-opt=0 \
            -mllvm -asan-instrumentation-with-call-threshold=0 -mllvm -asan-stack=0 -mllvm -asan-globals=0
    }
}

: >"$scratch/binding.h"
set --
if [ -n "$watched" ]; then
    { compile_part journal -O1 && compiler_warnings && macro_uses; } >"$scratch/program.remarks" &
    compile_watched && compile_part hooks -O0 $hook_flags ${width_flags:+-DNARROW} || exit 1
    wait
    echo '#define WATCHED' >"$scratch/binding.h"
    set -- "$scratch/hooks.o" "$scratch/journal.o"
else
    compile_units || exit 1
fi
list_symbols
compile_binding "$width" && join_program "$width" "$kit/mdriver.o" "$@" || exit 1
printf '%s\n' "$scratch/program"
cat >/dev/null
