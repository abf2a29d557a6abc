# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# Each course's rules, formula and output lines.
set -eu

slow_test_tsinghua() {
    build variants/naive.c '' tsinghua
    drive 0 --no-cause -vg -f binary-bal.rep -f coalescing-bal.rep
    has_line out '^ERROR \[trace 2, line [0-9]+\]'
    has_line out '^ 1 +binary-bal.rep +yes +54% '
    has_line out '^Score = \(16 \(util\) \+ [0-9]+ \(thru\)\) \* 1/2 \(testcase\) = [0-9]+/100$'
    has_line out '^1 errors occurred$'
    has_line out '^score:[0-9]+$'
    build tests/fixtures/old_style.c '-fno-sanitize=all' tsinghua
    drive 1 --no-cause short1-bal.rep
    has_line out 'not aligned to 16 bytes'
}

slow_test_tsinghua_on_its_own_traces() {
    needs_course_traces
    build variants/naive.c '' tsinghua
    drive 1 --no-cause -t "$COURSE_TRACES/classic"
    has_line out '^Score = \(12 \(util\) \+ [0-9]+ \(thru\)\) \* 6/11 \(testcase\) = '
    drive 1 --no-cause --json -t "$COURSE_TRACES/classic"
    kops=$(total kops)
    holds "($(total score) - (60 * $(total util) + 40 * ($kops > 10000 ? 1 : $kops / 10000)) * 6 / 11) ^ 2 < 1e-12"
}

test_pku_weights_and_formula() {
    build variants/naive.c '' pku
    trace 0.rep 0 1 1 1 'a 0 8'
    trace 1.rep 1 1 1 1 'a 0 72'
    trace 2.rep 2 1 1 1 'a 0 24'
    trace 3.rep 3 1 1 1 'a 0 8'
    drive 0 -p -t "$tmp"
    has_line out '^  valid +util +ops +secs +Kops  trace$'
    has_line out '^  +yes +-- +-- +-- +--  .*/0.rep$'
    has_line out '^\* +yes +90% +1 .*/1.rep$'
    has_line out '^u +yes +75% +-- +-- +--  .*/2.rep$'
    has_line out '^p +yes +-- +1 .*/3.rep$'
    has_line out '^Perf index = 3[78] \(util\) & [0-9]+ \(thru\) = [0-9]+/100$'
    has_line out '^Checkpoint score = (0|100)$'

    drive 0 -v 0 -d 2 -A "$tmp/2.rep"
    lacks_line out valid
    equal "$(tail -n 1 "$tmp/out")" '{"scores": {"Autograded Score": 0}, "scoreboard": [0, 15, 0, 75]}'
}

slow_test_pku_wants_null_from_realloc_to_zero() {
    trace t.rep 'a 0 8' 'r 0 0'
    export FAULT=zero-realloc
    build_faulty pku
    drive 1 --no-cause -c "$tmp/t.rep"
    has_line out "^ERROR \[trace $tmp/t.rep, line 2\]: .*not NULL"
    has_line out ' => incorrect.$'
    build_faulty
    drive 0 -c "$tmp/t.rep"
}

test_pkus_debug_level_2_calls_the_heap_checker() {
    trace t.rep 'a 0 8' 'a 1 8'
    export FAULT=checker
    build_faulty pku
    drive 0 -d 1 -c "$tmp/t.rep"
    drive 1 -d 2 --strict --no-cause -c "$tmp/t.rep"
    has_line out 'line 2\]: mm_checkheap, .* aborted'
}

test_an_allocator_written_for_pku() {
    needs_64_bits
    case $CFLAGS in *sanitize=address*) skip "AddressSanitizer has PKU's heap address" ;; esac
    build tests/fixtures/pku_style.c -DDEBUG pku
    drive 0 -D -c short2-bal.rep
    has_line out ' => correct.$'
    lacks_line out Team
}

slow_test_pku_on_its_own_traces() {
    needs_course_traces
    build mm.c '' pku
    drive 0 -t "$COURSE_TRACES/pku"
    equal "$(grep -c ' yes ' "$tmp/out") $(grep -c '^[*u] ' "$tmp/out")" '23 16'
    has_line out '^Perf index = 60 \(util\) & '
}

slow_test_ustc() {
    for file in implicit explicit; do
        build variants/$file.c '' ustc
        for folder in traces ${COURSE_TRACES:+"$COURSE_TRACES/classic"}; do
            drive 0 -t "$folder"
            equal "$(grep -F '***' "$tmp/out" | xargs)" '***Test1 is passed! ***Test2 is passed!'
            has_line out '^Reading tracefile: .*/binary-bal.rep$'
            has_line out '^Checking mm_malloc for correctness$'
        done
    done
    trace 1.rep 'a 0 6000000'
    trace 2.rep 'a 0 8'
    drive 1 --no-cause -t "$tmp"
    has_line out '^\*\*\*Test1 is failed!$'
    drive 1 --no-cause --json -t "$tmp"
    equal "$(total score)/$(total kops)" 50/
}
