# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# CMU's lab since 2016, and Penn State's.
set -eu

starter=tools/package/handout/cmu_starter.c

needs_giant_heap() {
    needs_64_bits
    needs_native
    case $CFLAGS in *sanitize=address*) skip "AddressSanitizer leaves no room for a giant heap" ;; esac
}

# starter_with SED_COMMAND [CODE]: $tmp/mine.c
starter_with() {
    { sed "$1" $starter && printf '%s\n' "${2:-}"; } >"$tmp/mine.c"
}

slow_test_mm_c_earns_all_the_space_points_and_passes_the_giant_traces() {
    needs_giant_heap
    build mm.c '' cmu
    drive 0 -A --save-json "$tmp/json"
    has_line out '^  valid +util +ops +msecs +Kops/s  trace$'
    has_line out '^\* +yes +[0-9]+\.[0-9]% +[0-9]+ +[0-9]+\.[0-9]{3} +[0-9]+  .*/cmu/strings.rep$'
    has_line out '^giant.rep is a giant trace.*correctness only, scaled down by 2\^[0-9]+'
    has_line out '^The speed points depend on the machine'
    has_line out '^Perf index = 60\.0 \(util\) \+ [0-9.]+ \(thru\) = [0-9.]+/100$'
    has_line out '^\{"scores": \{"Autograded Score": [0-9]+\}, "scoreboard": \[[0-9]+, 0, [0-9]+, 7[789]\]\}$'
    holds "$(json_value util <"$tmp/json") >= 0.766"
    drive 0 -D -c cmu/giant.rep -c cmu/resize.rep
    build mm.c '' psu
    drive 0
    has_line out '^large-memory.rep is a giant trace. It ran in a sparse heap, for correctness only\.$'
    has_line out '^Score: Checkpoint 1: 50 / 50, Checkpoint 2: [0-9]+ / 100, Final: [0-9]+ / 100$'
}

slow_test_slab_c_is_valid_there() {
    needs_giant_heap
    build variants/slab.c '' cmu
    drive 0 -v 0
    drive 0 -D -c cmu/giant.rep -c cmu/resize.rep
}

slow_test_the_formulas() {
    needs_64_bits
    trace a.rep 1 1 1 0 'a 0 32'
    trace b.rep 3 2 2 0 'a 0 8' 'a 1 8'
    trace low.rep 1 1 1 0 'a 0 9'
    build $starter '' cmu
    drive 0 --json "$tmp/a.rep" "$tmp/b.rep"
    holds "(2 / (1 / $(total traces.0.kops) + 1 / $(total traces.1.kops)) / $(total kops) - 1) ^ 2 < 1e-12"
    drive 0 "$tmp/a.rep"
    has_line out '^Perf index = 36\.8 \(util\)'
    drive 0 -C -T "$tmp/a.rep"
    has_line out '^Checkpoint Perf index = 20\.0 \(util\)'
    has_line out "$(printf '^\\*\tyes\t66.7%%\t1\t')"
    build $starter '' psu
    drive 0 "$tmp/low.rep"
    has_line out '^Score: Checkpoint 1: 50 / 50, Checkpoint 2: 0 / 100, Final: 0 / 100$'
    drive 1 --max-heap 40 "$tmp/a.rep" "$tmp/low.rep"
    has_line out '^Score: Checkpoint 1: 25 / 50, Checkpoint 2: 0 / 100, Final: 0 / 100$'
}

test_a_size_kept_in_32_bits_fails_the_giant_trace_alone() {
    needs_giant_heap
    starter_with 's/mem_sbrk((intptr_t)/mem_sbrk((uint32_t)/'
    build "$tmp/mine.c" '' cmu
    trace a.rep 1 1 1 0 'a 0 4096'
    drive 1 --json "$tmp/a.rep" cmu/giant.rep
    equal "$(each_trace valid | xargs) $(total deduction)" 'true false 30'
    total traces.1.error.cause.message | grep -q '32 bits'
    holds "$(total score) >= 30 && $(total score) <= 70 && $(total traces.1.giant_shift) > 0"
}

slow_test_a_refused_mapping_skips_the_giant_trace() {
    needs_giant_heap
    for course in cmu psu; do
        build $starter '' $course
        run 0 sh -c 'ulimit -v 2000000 && exec "$@"' sh "$driver" cmu/short.rep cmu/large-memory.rep
        has_line out '^large-memory.rep is a giant trace, and was skipped: this system refuses'
        run 0 sh -c 'ulimit -v 2000000 && exec "$@"' sh "$driver" --json cmu/large-memory.rep
        has_line out '"skipped": "this system refuses'
    done
}

test_a_heap_checker_that_returns_false() {
    needs_64_bits
    starter_with 's/return mem_heapsize() % alignment == 0;/return line < 6;/'
    build "$tmp/mine.c" '' psu
    drive 1 --strict --no-cause -D -c short1-bal.rep
    has_line out 'line 6\]: mm_checkheap, called after .* returned false'
}

slow_test_the_rules_and_the_deduction() {
    needs_64_bits
    rules() { run "$1" make_here rules COURSE=cmu MM="$2"; }
    rules 0 mm.c
    starter_with '' "$(printf 'void *lists[16];\n#define dbg_print(x) (x)\n/* #define NOT(x) */')"
    rules 0 "$tmp/mine.c"
    starter_with '' "$(printf 'void *lists[19];\n#define TWICE(x) (2 * (x))')"
    rules 2 "$tmp/mine.c"
    has_line out '`TWICE` is a macro with parameters'
    has_line out 'take 152 bytes'
    build "$tmp/mine.c" -fno-sanitize=all cmu
    drive 0 --json short1-bal.rep
    equal "$(total deduction)" 3
    drive 0 short1-bal.rep
    has_line out '^The course takes 3 points off .* Globals take 152 bytes, and the limit is 128\.$'
}

slow_test_the_handed_in_copy_compiles_with_the_courses_flags() {
    needs_64_bits
    cp tests/headers/cmu/*.h "$tmp"
    for file in variants/slab.c mm.c; do
        run 0 make_here handin COURSE=cmu MM=$file TEAM=t HANDINDIR="$tmp" TRACES=tests/saved
        set -- -DDRIVER -O3 -Werror -Wall -Wextra -Wno-unused-function -Wno-unused-parameter -c -o "$tmp/mm.o" "$tmp/t-1-mm.c"
        run 0 $CC -std=gnu99 "$@"
        ! has clang || run 0 clang -std=c11 -Wpedantic -Wconversion -Wstrict-prototypes -Wmissing-prototypes -Wwrite-strings "$@"
    done
    nm -u "$tmp/mm.o" >"$tmp/out"
    lacks_line out ' mem(cpy|move)$'
}

slow_test_random_calls_with_8_byte_tags() {
    needs_64_bits
    compile "$tmp/main.o" -DCOURSE_cmu -include config.h -r -nostdlib -fno-sanitize=all tests/random_calls.c tests/model.c
    build mm.c '' cmu "$tmp/main.o"
    drive 0 4
}

test_a_classic_file_gets_one_line() {
    needs_64_bits
    link_with 1 tests/fixtures/textbook.c COURSE=cmu
    equal "$(cat "$tmp/err")" 'tests/fixtures/textbook.c: error: it is written for the classic lab. Use COURSE=classic.'
}

slow_test_the_handout_and_the_grader() {
    needs_giant_heap
    cd "$(project_copy)"
    mkdir class
    cp $starter class/ann.c
    starter_with '' 'void *lists[18];'
    cp "$tmp/mine.c" class/bob.c
    run 0 make_here grade handout COURSE=cmu MMS=class CSV=out.csv
    has_line out.csv '^"ann.c",[0-9]+,.*,12,12,'
    has_line out.csv '^"bob.c",[0-9]+,"2 points off for global variables"'
    tar -xf build/malloclab-handout.tar
    cmp malloclab-handout/mm.c $starter
    cmp malloclab-handout/traces/cmu/giant.rep traces/cmu/giant.rep
    has_line malloclab-handout/ASSIGNMENT.md 'bool mm_init'
    lacks_line malloclab-handout/ASSIGNMENT.md 'int mm_init|^@'
}
