# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# make rules and make handin.
set -eu

slow_test_our_allocators_keep_the_rules() {
    for file in mm.c variants/*.c; do run 0 make_here rules MM="$file"; done
}

# with STATUS CODE: make rules on the starter plus some code.
with() {
    { cat variants/naive.c && printf '#include <stdlib.h>\n%s\n' "$2"; } >"$tmp/mm.c"
    run "$1" make_here rules MM="$tmp/mm.c"
}

test_other_memory_is_named_even_behind_a_macro() {
    with 2 "$(printf '#define GET(x) mal##x\nvoid *f(void) { free(sbrk(1)); return GET(loc)(1); }')"
    has_line out '`malloc`, but all memory must come from mem_sbrk'
    has_line out '`sbrk`'
}

test_files_and_processes_are_named() {
    with 2 'void f(void) { fopen("x", "r"); fork(); system(""); }'
    for name in fopen fork system; do has_line out "\`$name\`, which has no place"; done
}

test_arrays_and_structs_are_named() {
    with 2 'void *lists[10]; int f(void) { static char inner[99]; return inner[0]; }'
    has_line out '`lists` is a global or static array'
    has_line out '`inner` is a global or static array'
    needs readelf
    with 2 'typedef struct { short a, b; } pair; pair tiny; char two[2];'
    has_line out '`tiny` is'
    has_line out '`two` is'
    with 2 '__attribute__((constructor)) static void early(void) { puts("100"); }'
    has_line out constructor
}

test_the_limit_on_statics_is_128_bytes() {
    with 0 'long long a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p;'
    with 2 'long long a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p; char straw;'
    has_line out 'take 129 bytes.*straw'
}

test_constants_comments_and_printing_are_allowed() {
    with 0 'const int sizes[99] = {1}; const char *const names[] = {"malloc(", "b"}; /* malloc(1) */
        void f(void) { int local[99] = {0}; printf("%d", local[1]); abort(); }'
}

slow_test_handin_copies_the_file_and_keeps_an_earlier_one() {
    set -- handin TEAM='a team' VERSION=2 HANDINDIR="$tmp" TRACES="$tmp"
    cp traces/short1-bal.rep "$tmp"
    run 0 make_here "$@"
    has_line out 'keeps the rules'
    has_line out '^Perf index'
    cmp mm.c "$tmp/a team-2-mm.c"

    echo 'not C' >"$tmp/broken.c"
    run 0 make_here "$@" MM="$tmp/broken.c"
    has_line err '^Warning: it does not compile'
    cmp "$tmp/broken.c" "$tmp/a team-2-mm.c"
    cmp mm.c "$tmp/a team-2-mm.c.~1~"
    run 2 make_here handin HANDINDIR="$tmp/none"
}

slow_test_the_handed_in_copy_compiles_where_there_is_no_team() {
    cp traces/short1-bal.rep "$tmp"
    run 0 make_here handin COURSE=ustc TEAM=t HANDINDIR="$tmp" TRACES="$tmp"
    cp tests/headers/ustc/mm.h tests/headers/memlib.h "$tmp"
    echo '#define ALIGNMENT 8' >"$tmp/config.h"
    run 0 $CC -Wall -Werror -c -o "$tmp/mm.o" "$tmp/t-1-mm.c"
}
