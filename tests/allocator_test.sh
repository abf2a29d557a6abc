# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# mm.c: correct, within its promises, and as tight as the docs say.
set -eu
skip_forms=%

# program NAME FLAGS: sets $driver to tests/NAME.c, linked with mm.c.
program() {
    compile "$shared/$1.o" -c "tests/$1.c"
    build mm.c '' classic "$shared/$1.o"
}

limits_case() {
    program mm_limits
    drive 0 "$1"
    is_empty out
    is_empty err
}

test_impossible_sizes_give_null_and_leave_the_heap_whole() { limits_case impossible_sizes; }
test_a_full_heap_gives_null_and_recovers() { limits_case full_heap; }
test_growing_by_small_steps_copies_a_linear_amount() { limits_case linear_copying; }
test_a_search_visits_few_of_thousands_of_free_blocks() { limits_case bounded_search; }
test_a_request_flushes_few_of_thousands_of_waiting_blocks() { limits_case bounded_flush; }
test_little_waits_after_a_long_row_of_frees() { limits_case free_flushes_too; }
test_waiting_blocks_and_thin_runs_are_used_before_null_is_returned() { limits_case nothing_waits_in_a_full_heap; }
test_a_tiny_heap_gets_tables_only_when_it_looks_as_if_it_will_go_on() { limits_case late_tables; }
test_realloc_uses_the_next_block_the_top_and_the_previous_block() { limits_case realloc_uses_neighbours; }

test_the_heap_reaches_4_gibibytes_and_no_more() {
    needs_64_bits
    limits_case four_gibibytes
}

# Beside a course's own headers, with strict aliasing on, no warning, and mem_sbrk failing at random.
stands_alone() {
    mkdir "$tmp/course"
    cp "${4:-mm.c}" "$tmp/course/mm.c"
    cp tests/headers/memlib.h "$tmp/course"
    echo "#define ALIGNMENT $2" >"$tmp/course/config.h"
    run 0 $CC -I"tests/headers/$1" $CFLAGS $3 -Wall -Wextra -Werror -fstrict-aliasing -c \
        -o "$tmp/mm.o" "$tmp/course/mm.c"
    compile "$tmp/random" -DALIGNMENT="$2" tests/random_calls.c tests/model.c tests/fuzz/allocator.c \
        memlib.c "$tmp/mm.o"
    run 0 $EMULATOR "$tmp/random" 4
    is_empty out
}

test_random_calls_beside_the_classic_headers() { stands_alone classic 8 -O2; }
slow_test_random_calls_beside_tsinghuas_headers() { stands_alone classic 16 -O2; }
slow_test_random_calls_beside_pkus_headers() { stands_alone pku 8 '-DDRIVER -std=gnu99 -O3'; }
slow_test_random_calls_beside_ustcs_headers() { stands_alone ustc 8 '-DNO_TEAM -O2'; }

test_each_rule_of_the_heap_checker_catches_its_damage() {
    compile "$tmp/damage" tests/mm_damage.c memlib.c
    run 0 $EMULATOR "$tmp/damage" 0
    is_empty err
    number=1
    while status=0 && { $EMULATOR "$tmp/damage" $number || status=$?; } 2>"$tmp/err" && [ $status -ne 3 ]; do
        sed -n 's/.*this does not hold: //p' "$tmp/err" | grep . >>"$tmp/caught" || fail "damage $number passed"
        number=$((number + 1))
    done
    equal $(($(sort -u "$tmp/caught" | wc -l))) "$(grep -c '^  *require(' mm.c)"
}

test_memlib_and_the_timers_keep_the_classic_interface() {
    program memlib_rules
    drive 0
    has_line err 'mem_sbrk\(1\) failed: out of memory'
    has_line err 'mem_sbrk\(-1\) failed: the heap cannot shrink'
}
