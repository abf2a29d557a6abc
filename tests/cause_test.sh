# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# A failing run names the line of the bug, and says how sure it is.
set -eu
. tests/planted.sh

slow_test_the_rules_find_wrong_tags() {
    finds footer_before_header false 'footer'
    finds no_epilogue false 'nothing has written'
}

slow_test_the_rules_find_wrong_sizes() {
    finds no_room_for_tags false 'gives a block of'
    finds fit_reversed false 'takes a free block of'
    finds not_rounded false 'gives a block of 24 bytes'
}

slow_test_the_rules_find_wrong_links() {
    finds no_link_back false 'does not link back'
    finds rest_not_listed false 'nothing has written'
    finds heads_not_reset false 'before the last mm_init' ar-bal.rep -DLISTS=12
}

slow_test_the_rules_find_what_realloc_loses() {
    finds short_copy true 'copies [0-9]+ bytes, and must keep' realloc2-bal.rep
    finds free_before_copy true 'before the copy' realloc2-bal.rep
}

slow_test_a_failure_in_the_test_of_calloc_is_explained() {
    finds clears_one_member false 'After a shorter trace of ours, mm_calloc\(7, 3\) '
    finds clears_the_footer false 'mm_calloc\(1, 1\) leaves .* footer'
}

slow_test_the_spectrum_agrees_on_a_missing_statement() {
    finds prev_stays_listed true '^coalesce .* runs in .* failing trace'
}

slow_test_an_access_that_may_be_a_late_effect_is_never_sure() {
    finds no_null_test false 'through a NULL pointer'
    finds absorbs_allocated false 'reads ' realloc2-bal.rep
}

slow_test_names_and_comments_change_nothing() {
    needs_instrumentation
    sed -E 's/coalesce/f1/g; s/(insert|remove)_free/\1_x/g; s/PRED/LEFT/g; s/SUCC/M2/g; s/HDRP/M3/g; s/MIN_BLOCK/K/g
        s,^static char \*heap_listp;,& /* a circular list */,' $textbook >"$tmp/renamed.c"
    for file in $textbook "$tmp/renamed.c"; do
        build "$file" '-DBUG_no_link_back -w -fno-sanitize=all'
        drive 1 --json --strict -c ar-bal.rep
        is_named "$file" no_link_back
        set -- "$@" "$(each_trace 'error.cause.places.*.line' | xargs) $(each_trace error.cause.sure)"
    done
    equal "$2" "$1"
}

slow_test_the_reported_cases() {
    needs_cases
    needs_instrumentation
    for each in asize-overwritten-by-chunk:binary2 best-uninitialised:ar extend-off-by-a-word:ar \
        fit-falls-through:coalescing links-4-bytes-apart:ar never-merges-backward:realloc2 place-is-empty:ar \
        remainder-marked-allocated:binary2 sbrk-leaves-out-the-header:ar \
        size-mask-not-inverted:ar size_t-tags:ar stale-rover:ar; do
        name=${each%:*}
        case $IS_CLANG$name in 1never-merges-backward | 1place-is-empty) continue ;; esac # Known misses under clang.
        build "$CASES/bugs/$name.c" '-w -fno-sanitize=all'
        drive 1 --json --strict --max-heap 4M -c "${each#*:}-bal.rep" # A small heap is full sooner.
        is_named "$CASES/bugs/$name.c" BUG
        lacks_line out 'never reused|raise --max-heap'
    done
}
