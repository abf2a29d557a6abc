# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# The machine's fault is not the allocator's.
set -eu
skip_forms=%

slow_test_a_hang_is_found_in_time_where_processor_time_is_not_measured() {
    cd "$(project_copy)"
    compile build/no_timer.o -c tests/fixtures/no_timer.c
    link_with 0 tests/fixtures/faulty.c MMFLAGS=-w SKIP_FORMS=% TIMER='build/fixed_timer.o build/no_timer.o'
    trace t.rep 'a 0 8' 'a 1 8' 'a 2 8'
    # Ten seconds of processor time are five times the limit for a hang.
    run 1 env FAULT=hang sh -c 'ulimit -t 10 && exec "$@"' sh $EMULATOR "$tmp/driver" --strict --no-cause "$tmp/t.rep"
    has_line out 'mm_malloc \(a 2 8\) hangs'
    has_line out '^Warning: this system does not measure processor time'
}

# A paused allocator uses no processor time, so nothing else would end this run.
slow_test_the_limit_by_the_clock_counts_time_that_the_allocator_did_not_get() {
    build_faulty
    trace t.rep 'a 0 8'
    FAULT=pause drive 1 --strict --no-cause --total-secs 100 --clock-secs 1 "$tmp/t.rep"
    has_line out 'timed out'
}

slow_test_a_giant_trace_is_skipped_under_qemu() {
    needs_system_libc
    needs "qemu-$(uname -m)"
    build mm.c '' cmu
    run 0 "qemu-$(uname -m)" "$driver" -c traces/cmu/giant.rep
    has_line out 'giant.rep => skipped'
    drive 0 -c traces/cmu/giant.rep
    has_line out 'giant.rep => correct'
}

test_slow_system_calls_put_the_speed_points_in_doubt() {
    needs_native
    build variants/naive.c '' pku
    drive 0 -f short1-bal.rep
    lacks_line out 'do not trust'
    FIXED_SECS=0.01 drive 0 -f short1-bal.rep
    has_line out '^Warning: do not trust the speed points'
    build variants/naive.c
    FIXED_SECS=0.01 drive 0 -f short1-bal.rep
    lacks_line out 'do not trust'
}

test_the_processes_of_an_allocator_end_with_the_driver() {
    needs_native
    [ "$(uname)" = Linux ] || skip "needs Linux"
    sed 's/^    return 0;/    pid_t child = fork();\
    if (!child) { setsid(); sleep(100); _exit(0); }\
    printf("started %d\\n", (int)child);\
&/' variants/naive.c >"$tmp/forks.c"
    build "$tmp/forks.c" -w
    drive 0 -c short1-bal.rep
    has_line out '^started [0-9]+$'
    for process in $(sed -n 's/^started //p' "$tmp/out" | xargs); do
        ! kill "$process" 2>/dev/null || fail "process $process has outlived the driver"
    done
}
