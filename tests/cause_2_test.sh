# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# More of cause_test.sh, in a file of its own so that the two run side by side.
set -eu

# shellcheck source=tests/cause_lib.sh
. tests/cause_lib.sh

test_bugs_in_the_links() { names_each pred_not_cleared no_link_back no_null_test wrong_link_back; }
test_bugs_in_segregated_list_heads() { lists=12 && names_each head_stays heads_not_reset; }
test_bugs_in_the_prologue_and_epilogue() { names_each no_epilogue free_epilogue free_prologue; }
test_bugs_in_units_and_sizes() { names_each sbrk_in_words no_room_for_tags fit_reversed chunk_too_small; }
test_bugs_in_realloc() { more_traces="-c short2-bal.rep -c realloc2-bal.rep" && names_each short_copy free_before_copy grown_no_footer absorbed_stays_listed realloc_ignores_tags; }

test_the_reported_cases() {
    needs_cases
    needs_watcher
    for name in asize-overwritten-by-chunk extend-off-by-a-word never-merges-backward remainder-marked-allocated \
        size-mask-not-inverted size_t-tags stale-rover; do
        build "$CASES/bugs/$name.c" '-w -fno-sanitize=all'
        drive 1 --json --strict -c ar-bal.rep -c random-bal.rep -c coalescing-bal.rep -c binary2-bal.rep -c realloc2-bal.rep -c realloc-bal.rep
        is_named "$CASES/bugs/$name.c" BUG
        lacks_line out 'cut to 32|never reused|raise --max-heap'
    done
}
