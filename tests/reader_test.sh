# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# Trace files and folders, through the driver. tests/unit/reader_test.c has the format.
set -eu
skip_forms=%

slow_test_a_folder_of_traces_with_other_endings() {
    build mm.c
    mkdir "$tmp/suite" "$tmp/suite/folder"
    for name in trace_c0 b.script 'b.script~'; do trace "suite/$name" 'a 0 8'; done
    trace suite/README 'A folder of traces'
    drive 0 --json -t "$tmp/suite"
    equal "$(each_trace name | xargs)" 'b.script trace_c0'
}

test_weights_that_the_course_ignores_are_mentioned() {
    build mm.c
    trace t.rep 3 1 1 1 'a 0 8'
    drive 0 "$tmp/t.rep"
    has_line err 'weights.*ignored'
}

test_the_odd_requests_of_the_courses_change_no_result_and_warn_once() {
    build mm.c
    trace odd.rep 'f -1' 'r 5 100' 'a 6' 'a 7' 'r 5 0' 'a 5 30' 'r 9 0' 'a 8 0' 'f 8' 'f 6' 'a 49999999 1'
    trace plain.rep 'a 0 100' 'a 1 100' 'a 2 100' 'f 0' 'a 0 30' 'f 1' 'a 3 1'
    drive 0 --json -c "$tmp/odd.rep" -c "$tmp/plain.rep"
    equal "$(total traces.0.ops) $(total traces.0.util)" "11 $(total traces.1.util)"
    equal "$(grep -c . "$tmp/err")" 1
    has_line err 'odd.rep:3: warning: .*no size'
}

test_a_bad_trace_stops_the_run_before_any_output() {
    build mm.c
    trace bad.rep 'a 0 1' 'x 1 2'
    drive 2 "$tmp/bad.rep"
    has_line err "^$tmp/bad.rep:2: unknown request"
    is_empty out
}

test_a_folder_and_a_missing_file() {
    build mm.c
    drive 2 -f "$tmp"
    has_line err "^$tmp:1: .*directory"
    drive 2 "$tmp/none.rep"
    has_line err "^$tmp/none.rep:1: cannot open"
}

test_endless_streams() {
    build mm.c
    drive 2 /dev/zero
    has_line err '^/dev/zero:1: .*binary'
    yes '# and so on' 2>/dev/null | drive 2 /dev/stdin
    has_line err '^/dev/stdin:1000001: past the limit'
    yes 2>/dev/null | tr -d '\n' 2>/dev/null | drive 2 /dev/stdin
    has_line err '^/dev/stdin:1: .*past the limit'
}

test_the_generator_writes_the_bundled_bytes() {
    run 0 $EMULATOR "$BUILD/tools/traces/generate" "$tmp"
    set -- "$tmp"/*.rep
    equal $# 9
    for file in "$@" "$tmp"/cmu/*.rep; do cmp "$file" "traces/${file#"$tmp"/}" || fail "make traces would change $file"; done
}
