#!/bin/sh
# Usage: run.sh [SECS]
# Fuzzes the trace reader and mm.c at once, under the sanitizers. Corpora and findings stay in build/fuzz.
# shellcheck disable=SC2086 # The flags are a list of words.
set -eu
. tools/lib.sh
secs=${1:-600}
out=build/fuzz
has clang || die "make fuzz needs clang and its libFuzzer (Debian: clang, libclang-rt-dev)"
mkdir -p $out/reader-corpus $out/allocator-corpus
cp traces/short*.rep $out/reader-corpus

flags='-std=c11 -D_GNU_SOURCE -I. -O2 -g -fsanitize=address,undefined -fno-sanitize-recover=all'
clang $flags -fsanitize=fuzzer -o $out/reader tests/fuzz/reader.c driver/input/reader.c \
    driver/input/lines.c driver/input/trace.c driver/base/*.c
# The model's own loops would drown mm.c's coverage, and slow every run.
clang $flags -c -o $out/model.o tests/model.c
clang $flags -fsanitize=fuzzer -fno-sanitize-coverage=trace-cmp -o $out/allocator \
    tests/fuzz/allocator.c $out/model.o mm.c memlib.c

fuzz() {
    if "$out/$1" -max_total_time="$secs" -max_len="$2" -artifact_prefix="$out/$1-" "$out/$1-corpus" \
        >"$out/$1.log" 2>&1; then
        echo "$1: $(tail -n 1 "$out/$1.log")"
    else
        tail -n 40 "$out/$1.log"
        return 1
    fi
}

trap 'trap "" TERM; kill 0; exit 130' INT # A job in the background does not get Ctrl-C.
fuzz reader 9000 &
status=0
fuzz allocator 600 || status=1
wait $! || status=1
exit $status
