# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# Utilization is exact, so it cannot be allowed to slip. docs/benchmarks.md has the figures.
set -eu
skip_forms=%

# reaches FRACTION FLAG...
reaches() {
    least=$1
    shift
    drive 0 --json "$@"
    holds "$(total util) >= $least"
}

test_the_bundled_suites() {
    build mm.c
    reaches 0.975
    holds "$(total score) >= 98.5"
    reaches 0.93 -t traces/programs
    reaches 0.94 -t traces/held-out
    equal "$(each_trace ops | awk '$1 >= 20000' | grep -c .)" 13
}

test_small_programs_and_hard_patterns() {
    sh tools/bench/patterns.sh "$tmp"
    build variants/segregated.c
    for pattern in two-sizes many-sizes hidden-fit; do
        drive 0 --json -c "$tmp/$pattern.rep"
        total util >"$tmp/$pattern.best"
    done
    drive 0 --json -t traces/small
    best=$(total util)
    build mm.c
    for each in two-sizes:0.98 many-sizes:0.94 hidden-fit:0.99; do
        reaches "${each#*:} * $(cat "$tmp/${each%:*}.best")" -c "$tmp/${each%:*}.rep"
    done
    reaches "$best" -t traces/small
}

slow_test_the_courses_small_programs_against_best_fit() {
    needs_course_traces
    build variants/segregated.c
    drive 0 --json -t "$COURSE_TRACES/small"
    best=$(total util)
    build mm.c
    reaches "$best + 0.09" -t "$COURSE_TRACES/small"
}

test_any_two_sizes_by_turns() {
    sh tools/bench/pairs.sh "$tmp/pairs" 100 256 512 1000 1100 3584 20000
    build mm.c
    set --
    for file in "$tmp"/pairs/*.rep; do set -- "$@" -c "$file"; done
    drive 0 --json "$@"
    holds "$(each_trace util | sort -n | head -n 1) >= 0.89"
}

slow_test_programs_at_other_sizes() {
    build mm.c
    for seed in 1 2 3 4 5 6 7 8; do
        drive 0 --json -t traces/programs --perturb $seed
        total util
    done >"$tmp/utils"
    holds "$(awk '{ sum += $1 } END { print sum / NR }' "$tmp/utils") >= 0.926"
}

slow_test_the_slab_variant() {
    build variants/slab.c
    reaches 0.933
    reaches 0.862 -t traces/programs
    reaches 0.901 -t traces/held-out
}

slow_test_the_slab_variant_is_valid_on_the_courses_traces() {
    needs_course_traces
    for each in tsinghua:classic pku:pku ustc:classic; do
        build variants/slab.c '' "${each%:*}"
        drive 0 -t "$COURSE_TRACES/${each#*:}"
    done
}

slow_test_the_binary_pattern_at_other_sizes() {
    build mm.c
    sh tools/bench/binary.sh "$tmp/binary" 65
    set --
    for file in "$tmp"/binary/*.rep; do set -- "$@" -c "$file"; done
    drive 0 --json "$@"
    holds "$(each_trace util | sort -n | head -n 1) >= 0.889"
    # Below 20 bytes, rounding to the alignment alone takes up to 9 points.
    sed '/"binary-1[789]-/d' "$tmp/out" >"$tmp/rest" && mv "$tmp/rest" "$tmp/out"
    holds "$(each_trace util | sort -n | head -n 1) >= 0.90"
}

slow_test_the_courses_11() {
    needs_course_traces
    build mm.c
    reaches 0.982 -t "$COURSE_TRACES/classic"
    for seed in 1 2 3; do reaches 0.97 -t "$COURSE_TRACES/classic" --perturb $seed; done
}

slow_test_the_courses_11_at_16_bytes() {
    needs_course_traces
    build mm.c '' tsinghua
    reaches 0.979 -t "$COURSE_TRACES/classic"
}

slow_test_pkus_traces() {
    needs_course_traces
    build mm.c '' pku
    reaches 0.911 -t "$COURSE_TRACES/pku"
}

slow_test_the_bundled_11_predict_the_courses() {
    needs_course_traces
    for allocator in mm.c variants/explicit.c variants/two_ended.c; do
        build $allocator
        drive 0 --json
        bundled=$(total util)
        drive 0 --json -t "$COURSE_TRACES/classic"
        holds "($bundled - $(total util)) ^ 2 <= 0.02 ^ 2"
    done
}
