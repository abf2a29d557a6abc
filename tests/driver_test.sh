# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# mdriver's flags, output and exit statuses.
set -eu

test_the_classic_report() {
    build mm.c
    drive 0 -V -g
    is_empty err
    has_line out '^Team Name:malloclab$'
    has_line out '^Member 1 :malloclab:malloclab$'
    has_line out '^Using default tracefiles in .*traces/$'
    has_line out '^Reading tracefile: binary-bal.rep$'
    has_line out '^Checking mm_malloc for correctness, efficiency, and performance.$'
    has_line out '^trace  valid  util     ops      secs +Kops  name$'
    equal "$(grep -Ec '^ ?[0-9]+ +yes +[0-9]+% +[0-9]+ +0\.[0-9]{6} +[0-9]+  [a-z0-9-]+\.rep$' "$tmp/out")" 11
    has_line out '^Total +98% +[0-9]+ +[0-9.]+ +[0-9]+$'
    has_line out '^Perf index = 59 \(util\) \+ 40 \(thru\) = 99/100$'
    equal "$(tail -n 2 "$tmp/out" | xargs)" 'correct:11 perfidx:99'
}

test_utilization_is_the_peak_over_the_final_heap() {
    build variants/naive.c
    trace t.rep 'a 0 992' 'f 0' 'a 1 492' 'r 1 488'
    drive 0 --json "$tmp/t.rep"
    is_json out
    equal "$(total util) $(each_trace ops)" '0.496 4'
}

test_flags_that_choose_the_output() {
    build mm.c
    drive 0 -a -f short1-bal.rep
    lacks_line out 'Team|Results|default tracefiles'
    drive 0 -l -v short1-bal.rep
    equal "$(grep ^Results "$tmp/out" | xargs)" 'Results for libc malloc: Results for mm malloc:'
    drive 0 -h
    has_line out '^Usage: mdriver'
    lacks_line out '^Perf index'
    drive 0 --json -c short1-bal.rep
    has_line out '"valid": true, .*"kops": null, .*"score": null, '
    has_line out '"name": "short1-bal.rep", .*"secs": null, '
}

test_a_usage_error_exits_2() {
    build mm.c
    for call in -x --max-heap=1X; do
        drive 2 $call
        has_line err '^Usage: mdriver'
    done
    drive 2 -t "$tmp"
    has_line err 'no .rep files'
}

test_the_score_decides_the_status_but_not_for_graders() {
    build mm.c
    drive 0 --min-score 50 -f coalescing-bal.rep
    drive 1 --min-score 100 -f coalescing-bal.rep
    drive 0 -g --max-heap 1K -f coalescing-bal.rep
    equal "$(tail -n 3 "$tmp/out" | xargs)" 'Terminated with 1 errors correct:0 perfidx:0'
    drive 0 -A --max-heap 1K -f coalescing-bal.rep
    equal "$(tail -n 1 "$tmp/out")" '{"scores": {"Autograded Score": 0}, "scoreboard": [0, 0, 0, 0]}'
}

test_a_folder_gives_its_traces_in_name_order() {
    build mm.c
    for name in b.rep a.rep c.txt; do trace $name 'a 0 8'; done
    drive 0 --json -t "$tmp"
    equal "$(each_trace name | xargs)" 'a.rep b.rep'
    # shellcheck disable=SC2088 # As in config.h, where no shell expands it.
    run 0 env HOME="$tmp" $EMULATOR "$driver" --json -t '~/'
    equal "$(total traces.0.path)" "$tmp/a.rep"
}

test_the_default_folder_is_found_from_anywhere() {
    build mm.c
    cd "$tmp"
    drive 0 -c short2-bal.rep
    has_line out 'traces/short2-bal.rep => correct.$'

    # A driver that was moved with its traces uses those.
    mkdir -p moved/traces
    trace moved/traces/short2-bal.rep 'a 0 8'
    cp "$driver" moved/mdriver
    run 0 $EMULATOR moved/mdriver --json -c short2-bal.rep
    equal "$(each_trace ops)" 1
}

test_json_survives_any_name_and_a_chatty_allocator() {
    build_faulty
    name=$(printf 'a"b\\c\t<\303\251.rep')
    trace "$name" 'a 0 8'
    FAULT=forge drive 0 --json -V -g "$tmp/$name"
    is_json out
    has_line out "$(printf '"name": "a\\\\"b\\\\\\\\c\\\\u0009\\\\u003c\303\251.rep"')"
    FAULT=forge drive 0 -g "$tmp/$name"
    lacks_line out 'perfidx:100'
}

test_perturbing_changes_the_sizes() {
    build mm.c
    trace t.rep 'a 0 100000'
    drive 0 --json --waste --perturb 1 -c "$tmp/t.rep"
    holds "($(each_trace waste.payload) - 100000) ^ 2 >= 5000 ^ 2"
}

slow_test_calibrating_caps_throughput_at_libcs() {
    build variants/implicit.c
    drive 0 --json --calibrate -f binary-bal.rep
    holds "($(total cap_kops) / $(each_trace libc_kops) - 1) ^ 2 < 1e-12"
    holds "($(total score) - 60 * $(total util) - 40 * $(total kops) / $(total cap_kops)) ^ 2 < 1e-12"
}

test_an_old_style_allocator_builds_and_runs() {
    build tests/fixtures/old_style.c '-fno-sanitize=all -O0'
    drive 0 -V short2-bal.rep
    has_line err '^Warning: fill in `team`'
    equal "$(grep -c '^init: "1.0' "$tmp/out")" 1
}

slow_test_a_million_live_blocks() {
    needs_native
    build mm.c
    awk 'BEGIN { for (i = 0; i < 1000000; i++) print "a", i, 16 }' >"$tmp/t.rep"
    drive 0 --json -c "$tmp/t.rep" --map "$tmp/map.html"
    holds "$(total util) > 0.985 && $(wc -c <"$tmp/map.html") < 5000000"
}

test_outputs_are_whole_or_absent() {
    build mm.c
    trace t.rep 'a 0 8'
    cp mm.c "$tmp/mm.c"
    ln -s mm.c "$tmp/link"
    for path in "$tmp/mm.c" "$tmp/link" "$tmp/t.rep" "$tmp/none/map.html" "$tmp"; do
        drive 2 --map "$path" "$tmp/t.rep"
        has_line err "^$path: "
    done
    cmp mm.c "$tmp/mm.c"

    drive 0 --map "$tmp/map.html" short1-bal.rep
    earlier=$(cksum <"$tmp/map.html")
    (ulimit -f 4 && drive 2 --map "$tmp/map.html" "$tmp/t.rep")
    has_line err 'map.html: cannot write'
    equal "$(cat "$tmp"/map.html* | cksum)" "$earlier"
}

test_a_full_disk_under_the_report_is_an_error() {
    [ -w /dev/full ] || skip "there is no /dev/full"
    build mm.c
    for flag in -v --json; do
        run 2 sh -c '"$@" >/dev/full' sh $EMULATOR "$driver" $flag short1-bal.rep
        has_line err 'cannot write the report'
    done
}
