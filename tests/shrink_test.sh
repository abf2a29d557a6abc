# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# --shrink finds a small trace that fails in the same way.
set -eu

# shrinks FAULT TRACE MOST_REQUESTS PATTERN
shrinks() {
    build_faulty
    export FAULT="$1"
    drive 1 --strict --no-cause -c "$2" --shrink "$tmp/small.rep"
    has_line err '^Wrote .*small.rep'
    holds "$(grep -c '^[arf] ' "$tmp/small.rep") <= $3"
    drive 1 --strict --no-cause -c "$tmp/small.rep"
    has_line out "^ERROR .*$4"
    is_empty err
}

test_a_realloc_that_copies_too_little() {
    shrinks short-copy realloc-bal.rep 2 'did not preserve'
    equal "$(tail -n 2 "$tmp/small.rep" | xargs)" 'a 0 1 r 0 1'
}

slow_test_a_hang() { shrinks hang short1-bal.rep 3 hangs; }

slow_test_running_out_of_time_keeps_the_best_so_far() {
    build_faulty
    export FAULT=slow-then-crash
    drive 1 --strict --no-cause -c binary-bal.rep -s 3 --shrink "$tmp/small.rep"
    has_line err 'requests after [0-9]+ tries'
    has_line err 'out of time'
    drive 1 --strict --no-cause -c "$tmp/small.rep"
    has_line out crashed
}

test_a_full_heap_ends_the_search_by_itself() {
    build variants/naive.c
    drive 1 --strict --no-cause -c coalescing-bal.rep --max-heap 8M --shrink "$tmp/small.rep"
    has_line err '^Wrote .* in the same way$'
    drive 1 --strict --no-cause -c "$tmp/small.rep" --max-heap 8M
    has_line out 'returned NULL, out of heap'
}

slow_test_an_interrupt_keeps_the_best_so_far() {
    build_faulty
    export FAULT=slow-then-crash
    $EMULATOR "$driver" --strict --no-cause -c binary-bal.rep --shrink "$tmp/small.rep" >/dev/null 2>&1 &
    eventually test -f "$tmp/small.rep"
    kill $!
    wait $! || true
    equal "$(echo "$tmp"/small*)" "$tmp/small.rep"
    drive 1 --strict --no-cause -c "$tmp/small.rep"
    has_line out crashed
}

test_a_valid_trace_writes_nothing() {
    build mm.c
    drive 0 -c short1-bal.rep --shrink "$tmp/small.rep"
    has_line err 'Nothing to shrink'
    [ ! -e "$tmp/small.rep" ] || fail "it wrote a file"
}
