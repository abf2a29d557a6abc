# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# --steps and --profile, and the tools that students already use.
set -eu

test_steps_draws_blocks_flags_and_links() {
    build variants/explicit.c -fno-sanitize=all
    trace t.rep 'a 0 20' 'a 1 4' 'a 2 4000' 'f 0'
    drive 0 --steps -c "$tmp/t.rep"
    sed -n '/^After line 4 (f 0)/,$p' "$tmp/out" >"$tmp/last"
    has_line "$tmp/last" '^\* +8 +24 +0x1a  free, prev allocated  links: [0-9]+, NULL$'
    has_line "$tmp/last" '^\* +32 +40 +0x29  allocated, prev free  id 1, 4 bytes$'
    has_line "$tmp/last" 'epilogue$'
    has_line out '^  +8 +24 +0x1b  allocated'
}

test_steps_without_tags_shows_the_payloads_and_stops_on_a_long_trace() {
    build variants/naive.c
    drive 0 --steps -c ar-bal.rep
    has_line out 'only the payloads are shown'
    has_line out 'The trace goes on'
}

test_the_profile_counts_exactly() {
    build variants/naive.c
    trace t.rep 'a 0 64' 'a 1 8' 'r 0 640' 'f 1'
    drive 0 --json --profile "$tmp/t.rep"
    equal "$(each_trace reads) $(each_trace writes) $(each_trace accesses)" '2 4 6'
}

slow_test_a_trace_that_fails_only_without_optimisation_is_not_counted_or_drawn() {
    { printf '%s\n' '#ifdef __OPTIMIZE__' '#define GIVES_UP 0' '#else' '#define GIVES_UP 1' '#endif' &&
        sed 's/^    if (size == 0/& || GIVES_UP/' tests/fixtures/textbook.c; } >"$tmp/fickle.c"
    build "$tmp/fickle.c" '-w -fno-sanitize=all'
    FIXED_SECS=1 drive 0 --profile --steps --waste -f short1-bal.rep
    has_line err '^Without optimisation the allocator fails on a trace that it passes here'
    lacks_line out 'At the failure|Heap accesses|A request reads'
}

slow_test_the_profile_shows_a_linear_search_and_the_report_suggests_it() {
    needs addr2line
    build variants/implicit.c
    awk 'BEGIN { for (i = 0; i < 1500; i++) print "a", i, 24 }' >"$tmp/t.rep"
    drive 0 --profile "$tmp/t.rep"
    has_line out '^ +(99\.[0-9]|100\.0)%  first_fit \(variants/implicit.c:[0-9]+\)$'
    FIXED_SECS=1 drive 0 "$tmp/t.rep"
    has_line out '^Throughput costs points. --profile'
}

test_a_breakpoint_is_hit_with_no_flag() {
    needs gdb
    needs_system_libc
    build variants/naive.c -O0
    run 0 gdb -nx -batch -ex 'tbreak mm_malloc' -ex 'break naive.c:49' -ex 'delete 2' -ex run -ex continue --args "$driver" -f short1-bal.rep
    has_line out 'breakpoint 1, mm_malloc \(size=1000\)'
    lacks_line out 'locations'
    has_line err '^Running under a debugger: one process'
}

test_gprof_sees_the_allocator() {
    needs gprof
    needs_system_libc
    build variants/implicit.c '-pg -O0'
    cd "$tmp"
    drive 0 -f size-bal.rep
    has_line err '^Running under a profiling build'
    run 0 gprof -b -p "$driver"
    has_line out ' first_fit$'
}

test_valgrind_has_nothing_to_say_of_a_sound_allocator() {
    needs valgrind
    needs_system_libc
    case $CFLAGS$IS_CLANG in *sanitize* | *1) skip "valgrind cannot read this build" ;; esac
    build variants/naive.c
    run 0 valgrind -q --leak-check=full --error-exitcode=9 "$driver" -c short1-bal.rep
    equal "$(cat "$tmp/err")" 'Running under valgrind: one process, with no time limit.'
}
