# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# --baseline, and the settings that a run names.
set -eu
skip_forms=%

# The lines of $tmp/out from `Against` on that belong to it.
changes() {
    sed -n '/^Against/,/^[^ ]/p' "$tmp/out" | grep -E '^(Against| )' | sed "s,$tmp/,,"
}

save_naive() {
    trace reused.rep 'a 0 4000' 'f 0' 'a 1 4000' 'f 1'
    trace full.rep 'a 0 12000000' 'f 0' 'a 1 12000000'
    build variants/naive.c
    drive "$@" --no-cause --save-json "$tmp/last.json"
}

test_the_first_run_is_a_note_and_the_second_one_line() {
    build variants/naive.c
    drive 0 short1-bal.rep --baseline "$tmp/last.json" --save-json "$tmp/./last.json"
    has_line out '^Note: .*last.json is not there yet'
    drive 0 short1-bal.rep --baseline "$tmp/last.json" --save-json "$tmp/last.json"
    equal "$(changes | sed 's/[0-9][0-9]*/N/g')" 'Against last.json: score N -> N. No trace has changed. For speed, use `make compare`.'
}

test_it_lists_the_traces_that_moved() {
    save_naive 1 "$tmp/reused.rep" "$tmp/full.rep"
    build variants/implicit.c
    drive 0 "$tmp/reused.rep" "$tmp/full.rep" --baseline "$tmp/last.json" --save-json "$tmp/now.json"
    equal "$(changes)" 'Against last.json: score 0 -> 83. For speed, use `make compare`.
  reused.rep         50% -> 97%
  full.rep           failed -> 100%'
    equal "$(json_value 'traces.*.util_change' <"$tmp/now.json" | cut -c 1-4)" 0.47
}

test_the_machines_load_is_never_called_a_change() {
    FIXED_SECS=0.001 save_naive 0 short1-bal.rep
    FIXED_SECS=0.00001 drive 0 short1-bal.rep --baseline "$tmp/last.json"
    equal "$(changes | sed 's/[0-9][0-9.]*%/N/g')" \
        'Against last.json: utilization N -> N. No trace has changed. For speed, use `make compare`.'
}

test_a_tiny_change_is_not_listed() {
    build variants/naive.c
    trace t.rep 'a 0 1000000'
    drive 0 "$tmp/t.rep" --save-json "$tmp/last.json"
    sed 's/"util": [0-9.]*/"util": 0.99996/' "$tmp/last.json" >"$tmp/near.json"
    drive 0 "$tmp/t.rep" --baseline "$tmp/near.json"
    has_line out 'No trace has changed by over a tenth of a point'
    lacks_line out '^  t.rep'
}

test_a_run_that_fails_leaves_its_baseline() {
    save_naive 0 short1-bal.rep
    cp "$tmp/last.json" "$tmp/before.json"
    drive 1 --no-cause "$tmp/full.rep" --baseline "$tmp/last.json" --save-json "$tmp/./last.json"
    has_line err 'this run has failed, so .*last.json stays as it was'
    drive 1 short1-bal.rep --min-score 100 --baseline "$tmp/last.json" --save-json "$tmp/last.json"
    cmp "$tmp/before.json" "$tmp/last.json"
}

test_unlike_runs_are_not_compared_in_silence() {
    save_naive 0 short1-bal.rep short2-bal.rep
    drive 0 short1-bal.rep "$tmp/reused.rep" --perturb 1 --baseline "$tmp/last.json"
    has_line out '^  Note: the settings differ: none then, and --perturb 1 now'
    has_line out '^  Note: only this run has: reused.rep'
    has_line out '^  Note: only the saved run has: short2-bal.rep'
    has_line out '^  Note: these traces have other requests now: short1-bal.rep'
    sed 's/"classic"/"pku"/' "$tmp/last.json" >"$tmp/pku.json"
    drive 0 --json short1-bal.rep short2-bal.rep --baseline "$tmp/pku.json"
    equal "$(total 'baseline_notes.*')" 'the course differs: pku then, and classic now'
}

test_a_file_of_the_first_release_works() {
    build variants/naive.c
    drive 0 tests/saved/recorded.rep --baseline tests/saved/1.0.0.json
    has_line out '^Against .* No trace has changed\. .* That file does not record its settings\.$'
    lacks_line out '^  Note'
}

test_a_file_that_is_no_saved_run_is_an_error_and_is_kept() {
    build variants/naive.c
    drive 2 short1-bal.rep --baseline "$tmp/none.json"
    has_line err 'none.json: No such file'
    echo '{"mine": 1}' >"$tmp/mine.json"
    drive 2 short1-bal.rep --baseline "$tmp/mine.json" --save-json "$tmp/mine.json"
    has_line err 'mine.json: this is not a run'
    equal "$(cat "$tmp/mine.json")" '{"mine": 1}'
}

test_a_run_names_what_a_graded_one_lacks() {
    build variants/naive.c -DUNUSED=1
    drive 0 short1-bal.rep --perturb 3 --save-json "$tmp/last.json"
    has_line out '^Unlike a graded run, this one has: .*MMFLAGS=-DUNUSED=1, --perturb 3\.$'
    equal "$(json_value 'settings.*' <"$tmp/last.json" | tail -n 1) $(json_value mmflags <"$tmp/last.json")" '--perturb 3 -DUNUSED=1'
    drive 0 -D short1-bal.rep
    has_line err '^Note: variants/naive.c has no mm_checkheap or mm_check'
}

slow_test_a_debug_build_says_that_it_is_slow() {
    needs_system_libc
    cd "$(project_copy)"
    run 0 make_here debug MM=variants/naive.c
    run 0 ./mdriver short1-bal.rep
    has_line out '^Unlike a graded run, this one has: make debug'
    has_line out '^A debug build is many times slower'
}

test_a_score_that_depends_on_speed_says_how_far_it_can_move() {
    build variants/naive.c
    trace t.rep 'a 0 8' 'a 1 8' 'a 2 8'
    FIXED_SECS=1e-5 drive 0 "$tmp/t.rep" # 300 Kops, which earn 20 points
    has_line out 'can move by about 3 points\.$'
    FIXED_SECS=1e-6 drive 0 "$tmp/t.rep"
    lacks_line out 'can move'
}

test_time_only_gives_the_same_figures() {
    build variants/implicit.c
    drive 0 --json short1-bal.rep short2-bal.rep
    checked=$(each_trace util)
    drive 0 --json --time-only short1-bal.rep short2-bal.rep
    equal "$(each_trace util) $(total 'settings.*' | tail -n 1)" "$checked --time-only"
}
