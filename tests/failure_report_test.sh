# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# The report of a failing run, and the search for its cause where something is in the way.
set -eu

textbook=tests/fixtures/textbook.c

slow_test_a_sound_allocator_pays_nothing() {
    for lists in 1 12; do
        build $textbook "-DLISTS=$lists -fno-sanitize=all"
        run 0 env PATH=/none $EMULATOR "$driver" --strict -c random-bal.rep -c realloc2-bal.rep
        lacks_line out 'seen|cause|looked for'
    done
}

slow_test_the_finding_comes_last_and_its_next_step_works() {
    needs_instrumentation
    cd "$(project_copy)"
    driver=./mdriver
    run 0 make_here MM=$textbook MMFLAGS='-DBUG_footer_before_header -fno-sanitize=all'
    drive 1 --strict
    equal "$(grep -c '^ERROR \[' "$tmp/out")" 9
    holds "$(cat "$tmp/out" "$tmp/err" | wc -l) <= 35"
    lacks_line out 'has changed'
    drive 1 --strict -V
    equal "$(tail -n 8 "$tmp/out" | sed 's/^ *//; s/[: ].*//' | xargs)" 'seen look These Next To This Unlike Terminated'
    run 1 sh -c "$(sed -n 's/^  Next: //p' "$tmp/out")"
    has_line out 'FOOTER DIFFERS$'

    echo 'not C' >>$textbook
    drive 1 --strict -f ar-bal.rep
    has_line out "^Warning: $textbook has changed since this driver was built"
    has_line out '^  look at: place'
}

slow_test_the_verdict_is_printed_when_the_short_trace_cannot_be_saved() {
    needs_instrumentation
    cd "$(project_copy)"
    run 0 make_here MM=$textbook MMFLAGS='-DBUG_no_null_test -fno-sanitize=all'
    mkdir -p build/failure.rep/in-the-way
    run 1 ./mdriver --strict -f ar-bal.rep
    has_line out '^Terminated with 1 errors'
    lacks_line out 'Next:'
    equal "$(echo build/failure*)" build/failure.rep
}

test_the_starter_gets_one_sentence() {
    needs_instrumentation
    build variants/naive.c
    drive 1 -f coalescing-bal.rep
    equal "$(sed -n '/^About/,/^This run/p' "$tmp/out" | grep -c '^ ')" 1
    has_line out '^  hint: .*freed blocks are never reused: mm_free \(variants/naive.c:[0-9]+\)'
}

slow_test_without_addr2line_it_says_so_once_and_the_verdict_stays() {
    build $textbook '-DBUG_no_null_test -fno-sanitize=all'
    needs_native
    run 1 env PATH=/none "$driver" --strict -c ar-bal.rep -c size-bal.rep
    equal "$(grep -c 'cannot be looked for' "$tmp/out") $(grep -c ^ERROR "$tmp/out")" '1 2'
}

slow_test_an_allocator_with_atomics_can_be_instrumented() {
    needs_instrumentation
    sed 's/^static char \*heap_listp;/static char *_Atomic heap_listp; static _Atomic int count;/
        s/^    if (size == 0)$/    if (count += 1, count *= 1, size == 0)/' $textbook >"$tmp/atomic.c"
    build "$tmp/atomic.c" '-DBUG_no_null_test -w -fno-sanitize=all'
    drive 1 --strict -c ar-bal.rep
    has_line out '^  look at: remove_free'
}

slow_test_make_debug_finds_causes_and_gives_gdb_the_macros() {
    needs_instrumentation
    needs_system_libc
    needs gdb
    cd "$(project_copy)"
    run 0 make_here debug MM=$textbook MMFLAGS=-DBUG_short_copy
    run 1 ./mdriver --strict -c realloc2-bal.rep
    has_line out 'mm_realloc .* copies'
    run 0 gdb -q -batch -ex 'break place' -ex run -ex 'print GET_SIZE(HDRP(bp))' --args ./mdriver -c short1-bal.rep
    has_line out '^\$1 = 4096$'
}

slow_test_the_same_file_gets_the_same_report() {
    needs_instrumentation
    build $textbook '-DBUG_prev_stays_listed -w -fno-sanitize=all'
    drive 1 --strict -c ar-bal.rep
    mv "$tmp/out" "$tmp/first"
    drive 1 --strict -c ar-bal.rep
    has_line out 'failing traces of ours'
    cmp "$tmp/first" "$tmp/out" || fail "the reports differ"
}

slow_test_after_a_crash_the_next_step_is_gdb() {
    needs gdb
    needs_system_libc
    build $textbook '-DBUG_no_null_test -w -fno-sanitize=all'
    drive 1 --strict --no-cause -f ar-bal.rep
    lacks_line out 'no-fork'
    command=$(sed -n 's/^  To see the crash: gdb //p' "$tmp/out")
    run 0 sh -c "gdb -nx -batch $command"
    has_line out 'remove_free .* at tests/fixtures/textbook.c'
}

# in_two_files: moves remove_free into $tmp/list.c, which $tmp/mm.c includes.
in_two_files() {
    sed -n '/^static void remove_free/,/^}/p' $textbook >"$tmp/list.c"
    sed '/^static void remove_free/,/^}/{ /^}/!d; s/.*/#include "list.c"/; }' $textbook >"$tmp/mm.c"
}

slow_test_code_in_an_included_file_is_named_by_that_file() {
    needs_instrumentation
    in_two_files
    build "$tmp/mm.c" '-DBUG_no_null_test -w -fno-sanitize=all'
    drive 1 --strict --profile -c ar-bal.rep
    has_line out '^  in remove_free \(list.c:11\)'
    has_line out '^  look at: remove_free \(list.c:11\)'
    build "$tmp/mm.c" '-w -fno-sanitize=all'
    drive 0 --profile -c short1-bal.rep
    has_line out '%  remove_free \(list.c:[0-9]+\)$'
}

slow_test_a_warning_in_another_source_file_is_named_by_that_file() {
    needs_instrumentation
    printf '%s\n' '#include <stddef.h>' 'size_t rounded(size_t size)' '{' '    size_t result;' '    if (size % 8)' \
        '        result = size + 8 - size % 8;' '    return result;' '}' >"$tmp/round.c"
    printf '%s\n' '#include "memlib.h"' 'size_t rounded(size_t size);' 'int mm_init(void) { return 0; }' \
        'void *mm_malloc(size_t size) { return mem_sbrk(rounded(size) & 7); }' 'void mm_free(void *p) {}' >"$tmp/mm.c"
    link_with 0 "$tmp/mm.c" MMSRCS="$tmp/round.c" MMFLAGS=-fno-sanitize=all
    driver=$tmp/driver
    trace t.rep 'a 0 8'
    drive 1 --strict -c "$tmp/t.rep"
    has_line out 'rounded \(round.c:4\)'
}

slow_test_a_fact_names_its_run() {
    needs_ilp32
    needs_instrumentation
    build $textbook '-DBUG_links_overlap -DBUG_no_link_back -w -fno-sanitize=all'
    drive 1 -c ar-bal.rep
    has_line out 'In a shorter trace of ours, mm_[a-z]+ \([af] [0-9 ]+\) leaves'
    has_line out '^ +This was seen with 4-byte pointers.$'
}

slow_test_a_full_heap_gets_the_first_line_of_waste() {
    needs_instrumentation
    build $textbook '-DBUG_never_coalesces -w -fno-sanitize=all'
    drive 1 --strict --max-heap 4M -c realloc-bal.rep
    has_line out '^  waste: free neighbours are not coalesced'
}

test_an_allocator_that_prints_a_lot_does_not_bury_the_finding() {
    skip_forms=%
    sed 's/^    if (size == 0)$/    fprintf(stderr, "e\\n"); printf("malloc\\n"); &/' $textbook >"$tmp/loud.c"
    build "$tmp/loud.c" '-w -fno-sanitize=all'
    mkdir "$tmp/suite"
    cp traces/ar-bal.rep traces/short1-bal.rep "$tmp/suite"
    drive 0 -t "$tmp/suite"
    equal "$(grep -c '^malloc$' "$tmp/out") $(grep -c '^e$' "$tmp/err")" '20 20'
    equal "$(grep -c '^The allocator prints more' "$tmp/err")" 1
    drive 0 -c ar-bal.rep
    holds "$(grep -c '^malloc$' "$tmp/out") >= $(grep -c '^a' traces/ar-bal.rep)"
}
