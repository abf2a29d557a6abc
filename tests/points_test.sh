# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# --waste ranks the lost points, and to fix the first one wins about what it said.
set -eu
skip_forms=ilp32%

# make_trace AWK: a(id, size), r(id, size) and f(id) each print a request.
make_trace() {
    awk "function a(i, n) { print \"a\", i, n } function r(i, n) { print \"r\", i, n }
        function f(i) { print \"f\", i } BEGIN { $1 }" >"$tmp/t.rep"
}

# measure FLAGS KIND: sets $said to the points of that kind, and $space to the points for space.
measure() {
    build tests/fixtures/improved.c "$1 -fno-sanitize=all"
    drive 0 --json --waste --strict "$tmp/t.rep"
    { total 'losses.*.points' || echo 0; } >"$tmp/points"
    holds "($(paste -s -d + "$tmp/points") + $(total score) - 100) ^ 2 < 1"
    total 'losses.*.kind' | paste - "$tmp/points" | sed /^speed/d >"$tmp/losses"
    said=$(awk -F '\t' -v kind="$2" '$1 == kind { points = $2 } END { print points + 0 }' "$tmp/losses")
    space="60 * $(total util)"
}

# wins IMPROVEMENT KIND [SHARE LEFT]: without it that kind comes first. With it, about those points are won.
# It may be more: a block that grows in place also ends the losses to the growth step.
wins() {
    measure "-DNO_$1" "$2"
    equal "$(sed 1q "$tmp/losses" | cut -f 1)" "$2"
    said_before=$said space_before=$space
    measure '' "$2"
    won="($space - $space_before)"
    holds "$said < $said_before * ${3:-0.25} && $won > 0.75 * ($said_before - $said) && $won < 1.5 * $said_before"
}

test_splitting() {
    make_trace 'for (i = 0; i < 300; i++) a(i, 900 + i)'
    wins SPLITTING unsplit
}

test_coalescing() {
    needs_instrumentation
    make_trace 'for (n = 1; n <= 4; n++) { for (i = 0; i < 240 / n; i++) a(i, 5000 * n); while (i) f(--i) }'
    wins COALESCING 'not coalesced'
}

test_the_growth_step() {
    make_trace 'for (i = 0; i < 4; i++) a(i, 5000)'
    wins EXACT_GROWTH growth
}

test_realloc_in_place() {
    make_trace 'a(0, 5000); for (i = 1; i < 200; i++) r(0, 5000 + 4200 * i)'
    wins IN_PLACE realloc
}

test_two_ended_placement() {
    make_trace 'for (i = 0; i < 1000; i += 2) { a(i, 60); a(i + 1, 400) }
        for (i = 1; i < 1000; i += 2) f(i); for (i = 1; i < 1000; i += 2) a(i, 480)'
    wins TWO_ENDS interleaved
}

test_no_footer() {
    make_trace 'for (i = 0; i < 9000; i++) a(i, 20 + i % 2 * 8)'
    wins SMALL_TAGS tags 0.5
}

test_an_allocator_without_tags_gets_only_what_was_seen() {
    build variants/naive.c
    make_trace 'a(0, 100000); a(1, 4000); f(0); for (i = 2; i < 200; i++) a(i, 400)'
    drive 0 --json --waste "$tmp/t.rep"
    equal "$(total losses.0.kind)" 'missed fit'
    has_line out 'may be one free block, or several that are not coalesced'
}

slow_test_a_suite_fits_a_screen_and_a_plain_run_names_the_flag() {
    build variants/segregated.c
    drive 0 --waste
    holds "$(wc -l <"$tmp/out") <= 50"
    has_line out '^Score [0-9]+\. Where the other [0-9]+ points went:$'
    has_line out '^ +[0-9.]+  small and large blocks are interleaved +binary'
    drive 0 -f binary-bal.rep
    tail -n 2 "$tmp/out" | sed 1q | grep -q '^Space costs [0-9]* points. --waste' || fail "--waste is not named"
    build mm.c
    drive 0 -f binary-bal.rep
    lacks_line out 'waste'
}

test_each_trace_has_a_table_of_waste_with_v_or_if_it_is_named() {
    build variants/naive.c
    mkdir "$tmp/two"
    cp traces/short[12]-bal.rep "$tmp/two"
    (cd "$tmp/two" && drive 0 --waste short1-bal.rep short2-bal.rep)
    equal "$(sed -En 's/^(Waste in [^,]*|Score).*/\1/p' "$tmp/out" | xargs)" 'Waste in short1-bal.rep Waste in short2-bal.rep Score'
    drive 0 --waste -v -t "$tmp/two"
    has_line out '^Score '
    lacks_line out '^Waste in'
    drive 1 -f coalescing-bal.rep
    has_line out '^Waste in coalescing-bal.rep, just before the failure'
}

slow_test_a_loss_that_costs_no_points_is_not_listed() {
    build mm.c '' pku
    drive 0 --json --waste -f size-bal.rep
    holds "$(total util) < 1"
    has_line out '"losses": \['
    equal "$(total 'losses.*.kind' | grep -vc speed)" 0
}

test_a_run_with_no_time_left_for_it_says_so() {
    build_faulty
    trace t.rep 'a 0 8' 'a 1 8'
    FAULT=slow drive 1 --strict --no-cause --waste --total-secs 1 "$tmp/t.rep"
    has_line err '^--waste is left out'
    lacks_line out '^Waste in'
}

# advice KIND: writes that loss's message, from the JSON in $tmp/out, to $tmp/advice.
advice() {
    total 'losses.*.message' >"$tmp/messages"
    total 'losses.*.kind' | paste - "$tmp/messages" | grep "^$1" >"$tmp/advice" || fail "no loss is of the kind $1"
}

slow_test_only_a_missing_technique_is_advised() {
    needs_instrumentation
    for order in LIFO SIZE; do
        build variants/segregated.c "-DORDER=${order}_ORDER -fno-sanitize=all"
        drive 0 --json --waste -f random-bal.rep
        advice fit
        if [ $order = LIFO ]; then has_line "$tmp/advice" 'Try a closer fit'; else lacks_line "$tmp/advice" Try; fi
    done
    drive 0 --waste -f random-bal.rep
    has_line out '^Nothing is left to win'

    make_trace 'for (i = 0; i < 9000; i++) a(i, 20 + i % 2 * 8)'
    measure -DNO_SMALL_TAGS tags
    advice tags
    has_line "$tmp/advice" 'Try less padding: a request of 28 bytes gets 40, and 32 would do'
    measure '' tags
    advice tags
    lacks_line "$tmp/advice" 'Try'
    build variants/implicit.c -fno-sanitize=all
    drive 0 --json --waste "$tmp/t.rep"
    advice tags
    has_line "$tmp/advice" 'leaving out the footer'
}

test_splitting_is_advised_to_an_allocator_that_never_splits() {
    make_trace 'a(0, 8); for (i = 1; i < 40; i++) { a(i, 20000); f(i); a(i, 100) }'
    measure -DNO_SPLITTING unsplit
    advice unsplit
    has_line "$tmp/advice" 'Try splitting\.$'
}

test_a_heap_that_grows_in_spite_of_its_free_top_is_told_so() {
    sed 's/^static char \*find_fit(.*)$/& { return NULL; } char *unused(size_t asize)/' tests/fixtures/textbook.c >"$tmp/blind.c"
    build "$tmp/blind.c" '-w -fno-sanitize=all'
    make_trace 'for (i = 0; i < 300; i++) a(i, 100)'
    drive 0 --json --waste "$tmp/t.rep"
    advice growth
    has_line "$tmp/advice" 'Try counting the free block at the top\.$'
}

test_a_small_least_step_gets_no_advice() {
    build mm.c
    drive 0 --json --waste -f binary-bal.rep -f ar-bal.rep
    advice growth
    has_line "$tmp/advice" 'already grows by little more than a block lacks'
    build variants/segregated.c '-DORDER=SIZE_ORDER -fno-sanitize=all'
    drive 0 --json --waste
    advice growth
    has_line "$tmp/advice" 'Try a smaller step, and counting the free block at the top'
}

slow_test_the_advice_on_speed_fits_the_work() {
    needs_instrumentation
    export FIXED_SECS=0.05
    make_trace 'for (i = 0; i < 1200; i++) a(i, 24 + i % 2 * 400); for (i = 1; i < 1200; i += 2) f(i)
        for (i = 1; i < 1200; i += 2) a(i, 480)'
    for each in 'implicit:explicit or a segregated' 'explicit:a list for each size class' 'segregated:segregated already'; do
        build "variants/${each%:*}.c" -fno-sanitize=all
        drive 0 --json --waste "$tmp/t.rep"
        advice speed
        has_line "$tmp/advice" "long search.*${each#*:}"
    done
    make_trace 'a(0, 50000); for (i = 1; i < 50; i++) r(0, 50000 + 4200 * i)'
    build variants/implicit.c -fno-sanitize=all
    drive 0 --json --waste "$tmp/t.rep"
    advice speed
    has_line "$tmp/advice" 'copy blocks that realloc moves'
    lacks_line "$tmp/advice" search
}

slow_test_the_reported_file_is_told_of_neither_best_fit_nor_footers() {
    needs_cases
    build "$CASES/already_best_fit.c" '-w -fno-sanitize=all'
    drive 0 --json --waste
    has_line out 'already get the smallest hole'
    lacks_line out 'closer fit|footer'
}
