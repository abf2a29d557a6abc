# shellcheck shell=sh disable=SC2154,SC2086,SC2016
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
    run 0 make_here MM=$textbook MMFLAGS='-DBUG_footer_macro -fno-sanitize=all'
    drive 1 --strict
    equal "$(grep -c '^ERROR \[' "$tmp/out")" 11
    holds "$(cat "$tmp/out" "$tmp/err" | wc -l) <= 35"
    lacks_line out 'has changed'
    drive 1 --strict -V
    equal "$(tail -n 5 "$tmp/out" | sed 's/^ *//; s/[: ].*//' | xargs)" 'seen look Next This Terminated'
    run 1 sh -c "$(sed -n 's/^  Next: //p' "$tmp/out")"
    has_line out 'FOOTER DIFFERS$'

    echo 'not C' >>$textbook
    drive 1 --strict -f ar-bal.rep
    has_line out "^Warning: $textbook has changed since this driver was built"
    has_line out '^  look at: extend_heap'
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
    has_line out 'mm_realloc copies'
    run 0 gdb -q -batch -ex 'break place' -ex run -ex 'print GET_SIZE(HDRP(bp))' --args ./mdriver -c short1-bal.rep
    has_line out '^\$1 = 4096$'
}
