# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# --stress finds the bugs that the traces miss, and fails no allocator for what its course leaves open.
set -eu
skip_forms=%

# edited SCRIPT [COURSE]: builds the textbook's allocator, changed by a sed script.
edited() {
    file=$tmp/$(echo "$1" | cksum | tr ' ' -).c
    sed "$1" tests/fixtures/textbook.c >"$file"
    ! cmp -s "$file" tests/fixtures/textbook.c || fail "the script changes nothing"
    build "$file" '-w -fno-sanitize=all' "${2:-classic}"
}

failed_traces() {
    each_trace name >"$tmp/names"
    each_trace valid | paste - "$tmp/names" | sed -n 's/^false.//p' | xargs
}

no_null_test='/^void mm_free/,/^}/s/bp == NULL/0/'

test_mm_c_passes_and_the_report_is_short() {
    build mm.c
    drive 0 --stress -a
    equal "$(cat "$tmp/out" "$tmp/err")" 'Using allocator mm.c
Stress test: all 80 traces are correct.'
}

slow_test_every_variant_passes() {
    for file in variants/*.c; do
        build "$file"
        drive 0 --stress --strict
        lacks_line out Warning
    done
}

slow_test_mm_c_passes_in_every_course() {
    for course in pku cmu psu; do
        build mm.c '' $course
        drive 0 --stress --strict
    done
}

slow_test_each_edge_case_has_its_trace() {
    edited '/^void \*mm_realloc/,/^}/s/bp == NULL/0/'
    drive 1 --stress --strict --json
    equal "$(failed_traces)" stress-realloc-null
    edited '/^void \*mm_realloc/,/^}/s/^        mm_free(bp);$/abort();/'
    drive 1 --stress --strict --json
    equal "$(failed_traces)" stress-realloc-zero
    edited 's/^    if (bp == (void \*)-1)$/if (0)/'
    drive 1 --stress --strict --json
    equal "$(failed_traces)" 'stress-huge-malloc stress-huge-realloc stress-full-heap'
}

slow_test_what_mem_sbrk_returns_on_failure_is_not_taken_for_a_cut_pointer() {
    edited 's/^    if (bp == (void \*)-1)$/if (0)/' pku
    drive 1 --stress --strict --no-cause
    has_line out 'hint: mem_sbrk had just failed'
    lacks_line out 'cut to 32 bits'
}

slow_test_a_realloc_that_fails_must_keep_the_block() {
    edited 's/^    if (moved == NULL)$/if (moved == NULL \&\& (mm_free(bp), 1))/'
    drive 1 --stress --strict --json
    equal "$(failed_traces)" stress-huge-realloc
}

slow_test_what_the_course_leaves_open_is_only_a_warning() {
    edited "$no_null_test; "'s/^    if (moved == NULL)$/if (!moved) exit(1); if (0)/'
    drive 0 --stress --strict
    has_line out '^Warning: mm_free \(f -1\) crashed'
    has_line out '^Warning: mm_realloc \(r [0-9]+ 20971521\) ended the process'
    edited "$no_null_test; /^team_t/d" pku
    drive 1 --stress --strict --json
    equal "$(failed_traces)" stress-free-null
}

slow_test_a_failure_is_shrunk_saved_and_explained() {
    needs_instrumentation
    cd "$(project_copy)"
    sed 's/^    if (size + DSIZE <= old_size)$/if (size + 64 < old_size) PUT(HDRP(bp), 25); &/' tests/fixtures/textbook.c >mine.c
    run 0 make_here MM=mine.c MMFLAGS='-w -fno-sanitize=all'
    run 1 ./mdriver --stress --strict
    has_line out '^About the failure in stress-shrinking'
    has_line out "mm_realloc \\(mine.c:$(grep -n 'PUT(HDRP(bp), 25)' mine.c | cut -d: -f1)\\)"
    holds "$(wc -l <build/failure.rep) < 20"
    run 1 sh -c "$(sed -n 's/^  Next: //p' "$tmp/out")"
    has_line out '^Steps of failure.rep'
}

slow_test_make_handin_warns_and_still_hands_in() {
    sed '/^void \*mm_realloc/,/^}/s/(!ptr)/(0)/' variants/explicit.c >"$tmp/mine.c"
    mkdir "$tmp/suite"
    cp traces/short1-bal.rep "$tmp/suite"
    run 0 make_here handin MM="$tmp/mine.c" TEAM=t HANDINDIR="$tmp" TRACES="$tmp/suite"
    has_line err 'it fails `./mdriver --stress`'
    cmp "$tmp/mine.c" "$tmp/t-1-mm.c" || fail "it was not handed in"
}

slow_test_the_reported_case() {
    needs_cases
    needs_64_bits
    build "$CASES/passes_but_corrupts.c" '-w -fno-sanitize=all'
    drive 1 --stress --strict
}
