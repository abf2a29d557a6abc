# shellcheck shell=sh disable=SC2154
# make bench prints no figure for an allocator that fails. Its timings are not tested.
set -eu

slow_test_a_failed_trace_stops_the_benchmark() {
    needs_native
    cd "$(project_copy)"
    mkdir "$tmp/suite"
    cp traces/short1-bal.rep "$tmp/suite"
    run 0 make_here bench ONLY=space TRACES="$tmp/suite"
    has_line out "^ *[0-9.]+ +[0-9.]+ +[0-9.]+  $tmp/suite\$"

    # This one fails only on sizes that --perturb has changed, so in the last figure of the row.
    sed 's/^void \*mm_malloc(size_t size)$/void *real_malloc(size_t size);\
void *mm_malloc(size_t size) { return size % 8 ? NULL : real_malloc(size); }\
void *real_malloc(size_t size)/' variants/naive.c >picky.c
    trace suite/short1-bal.rep 'a 0 1000' 'a 1 2000' 'a 2 3000' 'f 0'
    run 2 make_here bench ONLY=space TRACES="$tmp/suite" MM=picky.c
    has_line err 'mm_malloc .* NULL'
    lacks_line out "$tmp/suite"
}
