# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# A failing run names the line of the bug. cause_2_test.sh has the other half of the planted bugs.
set -eu

# shellcheck source=tests/cause_lib.sh
. tests/cause_lib.sh

test_bugs_in_splitting() { more_traces="-c random-bal.rep -c size-bal.rep -c strings-bal.rep -c random2-bal.rep" && names_each footer_before_header rest_too_large rest_not_listed split_too_small placed_stays_listed placed_stays_free; }
test_bugs_in_coalescing() { names_each prev_stays_listed bp_not_moved wrong_footer own_header next_size_twice; }
test_bugs_in_macros() { names_each small_minimum footer_macro links_overlap; }

test_the_textbook_allocator_is_sound_and_pays_nothing() {
    for lists in 1 12; do
        build $textbook "-DLISTS=$lists -fno-sanitize=all"
        drive 0 --strict -c random-bal.rep -c realloc2-bal.rep
        lacks_line out 'Looking|cause'
    done
}

test_the_report_and_its_next_step() {
    needs_watcher
    cd "$(project_copy)"
    driver=./mdriver
    run 0 make_here MM=$textbook MMFLAGS='-DBUG_small_minimum -fno-sanitize=all'
    echo 'not C' >$textbook
    drive 1 --strict -f ar-bal.rep -f random-bal.rep
    has_line out "^  cause: insert_free \($textbook:[0-9]+\) wrote 8 bytes over the footer of a 16-byte free block"
    equal "$(grep -c cause: "$tmp/out")" 1
    has_line out '^  These 4 requests show it:  a 0 1, a 1 1, f 0, f 1$'
    run 1 sh -c "$(sed -n 's/^  Next: //p' "$tmp/out")"
    has_line out '^\* +16 +16 +0x10  free  links: NULL, 48  FOOTER DIFFERS$'
}

test_with_no_evidence_no_line_is_named() {
    build_faulty
    FAULT=null drive 1 --json -c short1-bal.rep
    lacks_line out '"cause"'
    build variants/naive.c
    drive 1 -c coalescing-bal.rep
    lacks_line out 'cause:'
    has_line out '^Waste in coalescing-bal.rep, just before the failure'
}

test_without_a_compiler_it_says_so_once_and_the_verdict_stays() {
    build $textbook '-DBUG_no_null_test -fno-sanitize=all'
    needs_native
    run 1 env PATH=/none "$driver" --strict -c ar-bal.rep -c size-bal.rep
    equal "$(grep -c 'cannot be looked for' "$tmp/out") $(grep -c ^ERROR "$tmp/out")" '1 2'
}

test_the_cause_is_found_with_4_byte_pointers() {
    needs_narrow
    needs_watcher
    build $textbook '-DBUG_links_overlap -DBUG_short_copy -fno-sanitize=all'
    drive 1 --json -c ar-bal.rep -c coalescing-bal.rep -c binary-bal.rep
    equal "$(total pointer_bytes)" 4
    is_named $textbook short_copy
}
