# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# An allocator that its course accepts is valid here, and is told what it got away with.
set -eu
. tests/planted.sh

lucky() {
    build tests/fixtures/lucky.c "-fno-sanitize=all $*"
    trace a.rep 'a 0 100' 'a 1 64' 'f 0'
    trace b.rep 'a 0 100' 'a 1 2000' 'a 2 64' 'r 0 300' 'f 1'
}

# depends_on FLAGS CONDITIONS PATTERN: valid with a warning for each condition, and failing with --strict.
depends_on() {
    lucky "$1"
    drive 0 --json -t "$tmp"
    equal "$(total 'conditions.*' | paste -s -d , -)" "$2"
    equal "$(total 'warnings.*' | grep -c '^the allocator')" "$(total 'conditions.*' | grep -c .)"
    drive 0 -t "$tmp"
    has_line out '^Perf index = '
    equal "$(grep -c "^Warning: .*$3" "$tmp/out")" 1
    has_line out '^  Without that, at line [0-9] of [ab].rep: mm_.* crashed'
    drive 0 -c "$tmp/b.rep"
    drive 1 --strict --no-cause -t "$tmp"
    lacks_line out Warning
}

test_a_sound_allocator_gets_no_warning() {
    lucky
    drive 0 --json -t "$tmp"
    has_line out '"warnings": \[\], "conditions": \[\]'
}

test_a_heap_of_zeros() { depends_on -DZERO_HEAP 'zero heap' zeros; }
test_reading_below_the_heap() { depends_on -DBELOW_HEAP 'readable below the heap' 'below the heap'; }
test_the_plain_fill() { depends_on -DPLAIN_FILL 'plain fill' 'one repeated byte'; }
test_two_conditions() { depends_on '-DZERO_HEAP -DPLAIN_FILL' 'plain fill,zero heap' zeros; }

slow_test_lost_data_is_never_excused() {
    for bug in -DSCRIBBLE -DSMEAR '-DSMEAR -DPLAIN_FILL'; do
        lucky $bug
        drive 1 --no-cause "$tmp/b.rep"
        has_line out '^ERROR .*(overwrote|did not preserve) byte'
        has_line out "course's driver would miss this bug"
    done
    build_faulty
    FAULT=wrong-source drive 1 --no-cause short2-bal.rep
    lacks_line out 'would miss'
}

test_4_byte_pointers() {
    needs_ilp32
    depends_on -DSHORT_POINTER_FROM=1 '4-byte pointers' '4-byte pointers'
    depends_on '-DSHORT_POINTER_FROM=1 -DZERO_HEAP' 'zero heap,4-byte pointers' '4-byte pointers'
}

test_one_width_for_all_traces() {
    needs_ilp32
    lucky -DSHORT_POINTER_FROM=1000
    drive 0 -V "$tmp/a.rep"
    has_line out '^This run used 8-byte pointers'
    drive 0 -V -t "$tmp" --save-json "$tmp/json" --waste
    has_line out '^This run used 4-byte pointers'
    equal "$(grep -c -e '^Reading' -e '^Team' -e '^Score' "$tmp/out")" 4
    equal "$(json_value pointer_bytes <"$tmp/json") $(json_value emulated <"$tmp/json")" "4 $([ -n "$EMULATOR" ] && echo true || echo false)"
}

test_a_real_bug_beside_4_byte_pointers_is_the_one_reported() {
    needs_ilp32
    lucky -DSHORT_POINTER_FROM=1 -DSMEAR
    drive 1 --no-cause "$tmp/b.rep"
    has_line out '^ERROR .*did not preserve'
    has_line out '^This run used 4-byte pointers'
}

slow_test_a_low_heap_stands_in_where_4_byte_pointers_cannot_be_built() {
    needs_64_bits
    [ -z "$ILP32_FLAGS" ] || skip "this build has 4-byte pointers"
    depends_on -DSHORT_POINTER_FROM=1 'low heap' 'fit in 32 bits'
}

slow_test_bits_chooses_the_width() {
    needs_ilp32
    cd "$(project_copy)"
    driver=./mdriver
    set -- MM=tests/fixtures/lucky.c MMFLAGS=-DSHORT_POINTER_FROM=1
    run 0 make_here "$@" BITS=x32
    is_empty err
    drive 0 -f short2-bal.rep
    has_line out '^Member 1 :Ann:ann1$'
    has_line err '^lucky has 4-byte pointers$'
    lacks_line out Warning
    run 0 make_here "$@" BITS=64
    drive 1 --no-cause -f short2-bal.rep
    run 2 make_here BITS=16
    has_line err 'Unknown BITS=16'
}

test_a_kept_driver_needs_no_source_no_build_folder_and_no_program() {
    needs_ilp32
    cd "$(project_copy)"
    { echo '#include "bug.h"' && cat tests/fixtures/lucky.c; } >mine.c
    echo '#define SHORT_POINTER_FROM 1' >bug.h
    run 0 make_here MM=mine.c
    mv mdriver traces/short2-bal.rep "$tmp"
    cd "$tmp"
    rm -r 'my lab'
    emulator=${EMULATOR:+$(command -v ${EMULATOR%% *}) ${EMULATOR#* }}
    run 0 env PATH=/none $emulator ./mdriver --json --profile short2-bal.rep
    equal "$(total 'conditions.*')" '4-byte pointers'
    holds "$(each_trace writes) > 0"
}

test_without_realloc_the_other_traces_run() {
    lucky -DNO_REALLOC
    drive 1 --json -t "$tmp"
    equal "$(each_trace valid | xargs)" 'true false'
    has_line out 'does not define mm_realloc'
}

test_a_trace_too_large_for_the_heap_is_not_the_allocators_fault() {
    build mm.c
    trace t.rep 'a 0 8' 'a 1 30000000'
    drive 1 "$tmp/t.rep"
    has_line out '^ERROR \[trace 0, line 2\]: .*no allocator can pass.* --max-heap 58M$'
    lacks_line out 'hint|cause'
    drive 0 "$tmp/t.rep" --max-heap 58M
}

slow_test_the_reported_cases() {
    needs_cases
    needs_ilp32
    for each in 'zero_heap.c:zero heap' 'below_heap.c:readable below the heap' 'bugs/links-4-bytes-apart.c:4-byte pointers'; do
        build "$CASES/${each%:*}" -w
        drive 0 --json short1-bal.rep
        equal "$(total 'conditions.*')" "${each#*:}"
    done
}

slow_test_a_file_for_4_byte_pointers_is_diagnosed_with_them() {
    needs_ilp32
    needs_instrumentation
    build $textbook '-DBUG_links_overlap -DBUG_short_copy -fno-sanitize=all'
    drive 1 --json -c ar-bal.rep
    is_named $textbook short_copy
    has_line out 'With 4-byte pointers'
}

test_a_file_that_passes_only_with_8_byte_pointers_gets_a_warning() {
    needs_ilp32
    sed 's/^    return 0;/    return sizeof(void *) == 8 ? 0 : -1;/' variants/naive.c >"$tmp/mine.c"
    build "$tmp/mine.c"
    drive 0 short1-bal.rep
    equal "$(grep -c '^Warning: with 4-byte pointers it fails at line 0 of short1-bal.rep' "$tmp/out")" 1
    has_line out '^Perf index'
    mkdir "$tmp/traces"
    cp traces/short1-bal.rep "$tmp/traces"
    run 0 make_here handin MM="$tmp/mine.c" TEAM=ada HANDINDIR="$tmp" TRACES="$tmp/traces"
    has_line err '^Warning: with 4-byte pointers it fails'
    driver=$tmp/driver
    link_with 0 "$tmp/mine.c" HANDOUT=yes
    drive 0 short1-bal.rep
    lacks_line out '4-byte'
    build variants/naive.c
    drive 0 short1-bal.rep
    lacks_line out '4-byte'
}
