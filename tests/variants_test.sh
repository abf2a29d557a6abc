# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# The allocators in variants/ are correct, and reproduce the published results.
set -eu
skip_forms=%

slow_test_random_calls_at_both_alignments() {
    for alignment in 8 16; do
        compile "$tmp/main.o" -DALIGNMENT=$alignment -r -nostdlib -fno-sanitize=all tests/random_calls.c tests/model.c
        while read -r file flags; do
            build "variants/$file" "$flags -DALIGNMENT=$alignment -Wextra -Werror -fstrict-aliasing" classic "$tmp/main.o"
            drive 0 2
        done <<END
naive.c
implicit.c
implicit.c -DFIT=NEXT_FIT
implicit.c -DFIT=BEST_FIT
explicit.c
segregated.c
segregated.c -DORDER=LIFO_ORDER -DLARGE_BLOCK=96
segregated.c -DORDER=ADDRESS_ORDER
two_ended.c
two_ended.c -DREALLOC_PADDING=100
simple_segregated.c
buddy.c
slab.c
END
    done
}

slow_test_each_heap_checker_notices_a_damaged_tag() {
    cat >"$tmp/damage.c" <<END
#include "driver/run/allocator.h"
#include "memlib.h"
#include "mm.h"
int main(void)
{
    mem_init();
    mm_init();
    ((int *)mm_malloc(100))[-1] = 0x7ff0;
    mm_allocator.checkheap(0);
}
END
    compile "$tmp/damage.o" -c "$tmp/damage.c"
    for file in implicit explicit segregated two_ended simple_segregated buddy slab; do
        build variants/$file.c '' classic "$tmp/damage.o"
        drive 134
        has_line err '^mm_checkheap: .* does not hold'
    done
}

# on_course FILE FLAGS [COURSE [FLAG...]]: correctness and space on the course's 11, untimed.
on_course() {
    needs_course_traces
    build "variants/$1" "$2" "${3:-classic}"
    shift $(($# < 3 ? $# : 3))
    for name in amptjp cccp cp-decl expr coalescing random random2 binary binary2 realloc realloc2; do
        set -- "$@" -c "$COURSE_TRACES/classic/$name-bal.rep"
    done
    $EMULATOR "$driver" --json --no-cause "$@" >"$tmp/out" 2>"$tmp/err" || [ $? -eq 1 ]
}

# within POINTS PUBLISHED...: for the first nine traces. - is out of heap.
within() {
    points=$1
    shift
    for measured in $(each_trace util | sed 's/^$/-/; 9q'); do
        if [ "$1" = - ]; then equal "$measured" -; else holds "(100 * $measured - $1) ^ 2 <= $points ^ 2"; fi
        shift
    done
    equal $# 0
}

slow_test_naive_as_published() { on_course naive.c '' && within 2 23 19 30 40 - - - 55 51; }
slow_test_implicit_as_published() { on_course implicit.c '' && within 2 99 99 99 100 66 92 92 55 51; }
slow_test_explicit_as_published() { on_course explicit.c '' tsinghua && within 6 88 86 94 96 98 88 85 54 47; }
slow_test_lifo_classes_as_published() { on_course segregated.c -DORDER=LIFO_ORDER && within 2 98 94 98 99 66 89 86 55 51; }
slow_test_size_ordered_classes_as_published() { on_course segregated.c '' && within 2 99 99 99 100 66 96 95 55 51; }
slow_test_two_ended_as_published() { on_course two_ended.c '' && within 2 99 98 99 99 99 96 95 96 89; }

slow_test_the_threshold_sweep_peaks_at_96() {
    on_course segregated.c '-DORDER=LIFO_ORDER -DLARGE_BLOCK=96'
    within 2 98 97 98 99 66 89 86 95 88
    peak=$(total util)
    for threshold in 64 128 256 512; do
        on_course segregated.c "-DORDER=LIFO_ORDER -DLARGE_BLOCK=$threshold"
        holds "$(total util) < $peak"
    done
}

slow_test_powers_of_two_need_a_larger_heap() {
    for file in simple_segregated.c buddy.c; do
        on_course $file ''
        equal "$(each_trace error.kind | xargs)" 'out of heap'
        on_course $file '' classic --max-heap 64M
        equal "$(total valid)" true
    done
}
