# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# --waste and --map.
set -eu
skip_forms=ilp32%

test_the_parts_of_a_heap_worked_out_by_hand() {
    build variants/naive.c
    # 8 | 0: 100 | 4 + 8 | hole: 1000 | 8 | 2: 50 | 6 + 8 | 3: 2001 | 7, and later 8 + 504.
    trace t.rep 'a 0 100' 'a 1 1000' 'a 2 50' 'f 1' 'a 3 2001' 'f 3' 'a 4 500'
    drive 0 --waste -c "$tmp/t.rep"
    equal "$(sed -n 's/^  [a-z].*[a-z)]  *\([0-9][0-9]*\).*/\1/p' "$tmp/out" | xargs)" '2151 22 1020 7 512 3712 1020'
    has_line out 'peak of live data \(line 5\)'
    has_line out 'Line 7 \(a 4 500\) last grew the heap while one large free space was not used: 3042 bytes'
}

test_a_top_block_that_is_a_little_too_small_is_no_small_piece() {
    build variants/implicit.c
    trace t.rep 'a 0 4095' 'a 1 4095'
    drive 0 --waste -c "$tmp/t.rep"
    has_line out 'Line 2 .* grew the heap by 41[0-9]+, because the free block at the top was a little too small'
}

test_freed_blocks_that_filled_the_heap_are_no_unused_top() {
    build variants/naive.c
    drive 1 --no-cause --json --waste -c coalescing-bal.rep
    holds "$(each_trace waste.top) < 100 && $(each_trace waste.holes) > 2e7"
}

slow_test_the_parts_add_up_and_change_no_result() {
    build variants/two_ended.c
    drive 0 --json
    plain=$(each_trace util)
    drive 0 --json --waste --map "$tmp/map.html"
    is_json out
    equal "$(each_trace util)" "$plain"
    equal "$(for part in payload gaps holes top later; do each_trace waste.$part; done |
        awk '{ sum[(NR - 1) % 11] += $1 } END { for (i = 0; i < 11; i++) print sum[i] }')" "$(each_trace waste.heap)"
    holds "$(wc -c <"$tmp/map.html") < 5000000"
    lacks_line "$tmp/map.html" 'https?:|src='
}

test_padding_inside_a_block_is_no_hole() {
    sed 's/^#define MIN_BLOCK 24/#define MIN_BLOCK 1024/' tests/fixtures/textbook.c >"$tmp/padded.c"
    build "$tmp/padded.c" -fno-sanitize=all
    trace t.rep 'a 0 600' 'a 1 8' 'a 2 600' 'f 1' 'a 3 2040'
    drive 0 --json --waste -c "$tmp/t.rep"
    equal "$(each_trace waste.tags_known) $(each_trace waste.gaps) $(each_trace waste.holes)" "true $((12 + 424 + 424 + 8)) 1024"
}

test_a_failing_trace_has_waste_and_a_map_up_to_the_failure() {
    build_faulty
    trace t.rep 'a 0 100' 'a 1 64' 'a 2 200'
    FAULT=abort drive 1 --no-cause --waste --map "$tmp/map.html" "$tmp/t.rep"
    has_line out 'just before the failure \(line 2\)'
    has_line out '^  payload +164 '
    has_line "$tmp/map.html" '"kinds": "aa"'
}

slow_test_the_largest_course_traces_make_a_small_page() {
    needs_course_traces
    build mm.c
    drive 0 -c "$COURSE_TRACES/pku/exhaust.rep" --map "$tmp/map.html"
    holds "$(wc -c <"$tmp/map.html") < 5000000"
    lacks_line "$tmp/map.html" '^"raster"'
}

# browse: opens $tmp/map.html, and puts what tests/browser/probe.js saw there into $tmp/out.
browse() {
    { cat "$tmp/map.html" && echo '<script>' && cat tests/browser/probe.js && echo '</script>'; } >"$tmp/probed.html"

    sandbox=
    [ "$(id -u)" -ne 0 ] || sandbox=--no-sandbox # Chromium will not start as root with it.
    run 0 chromium --headless $sandbox --disable-gpu --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --user-data-dir="$tmp/profile" \
        --window-size=1280,800 --enable-logging=stderr --dump-dom "file://$tmp/probed.html"
    grep CONSOLE "$tmp/err" >"$tmp/out" || true
    equal "$(grep -vc PROBE "$tmp/out")" 0
}

slow_test_the_page_works_in_a_browser() {
    needs chromium
    build variants/naive.c
    trace t.rep 'a 7 4000' 'a 9 4000' 'f 7' 'f 9'
    trace '<img src=x onerror=alert(1)>.rep' 'a 0 99999999'
    awk 'BEGIN { for (i = 0; i < 150000; i++) print "a", i, 8 }' >"$tmp/many.rep"
    drive 1 -c "$tmp/t.rep" "$tmp"/\<*.rep "$tmp/many.rep" binary-bal.rep --map "$tmp/map.html"
    browse
    has_line out 'moment: After line 1 \(a 7 4000\): 3.9 KiB live'
    has_line out 'moment: After line 2 \(a 9 4000\): 7.8 KiB live'
    has_line out 'zoom: .*offset 4016 .*id 9, 4,000 bytes'
    has_line out 'redrawn: true'
    has_line out 'snapshot: Block 9: 4,000 bytes from line 2'
    has_line out 'history: Block 7: 4,000 bytes from line 1'
    has_line out 'history: nothing'
    has_line out 'PROBE <img src=x onerror=alert\(1\)>.rep \(failed\): This trace failed at line 1'
    has_line out 'many.rep: This trace is drawn coarsely'
    has_line out 'binary-bal.rep: 5[45].[0-9]% utilization'
}

slow_test_a_line_of_the_ranking_leads_to_its_moment() {
    needs chromium
    build variants/segregated.c
    drive 0 short1-bal.rep binary-bal.rep --map "$tmp/map.html"
    browse
    has_line out 'loss: .*interleaved.* AT binary-bal.rep After line [0-9]+ \(a [0-9]+ 512\)'
}
