# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# Files and settings as students have them.
set -eu

# starter_with CODE: $tmp/mine.c is the starter, and then that code.
starter_with() {
    { cat variants/naive.c && printf '%s\n' "$1"; } >"$tmp/mine.c"
}

slow_test_mm_checkheap_may_have_another_type() {
    starter_with 'int mm_checkheap(void) { puts("checked"); return 0; }'
    for course in classic pku; do
        build "$tmp/mine.c" '' $course
        is_empty err
        drive 0 -D -c short1-bal.rep
        has_line out '^checked$'
    done
}

test_fixed_width_types_need_no_include() {
    starter_with 'uint32_t low_half(intptr_t value) { return (uint32_t)value; }'
    build "$tmp/mine.c"
    is_empty err
}

slow_test_an_edited_header_is_used_with_a_warning() {
    starter_with 'int unit(void) { return 8; }'
    cp tests/headers/classic/mm.h "$tmp"
    build "$tmp/mine.c"
    is_empty err
    echo '#define UNIT 8' >>"$tmp/mm.h"
    starter_with 'int unit(void) { return UNIT; }'
    build "$tmp/mine.c" -DAGAIN
    has_line err '^Warning: .*edited .*mm.h. A grader will not'
    drive 0 --json short1-bal.rep
    total warnings.0 | grep -q 'edited mm.h'
}

slow_test_more_source_files() {
    cd "$(project_copy)"
    driver=./mdriver
    sed 's/^    return 0;/    return start();/; s/^#include "mm.h"/&\
int start(void);/' variants/naive.c >mine.c
    echo 'int start(void) { return 0; }' >'my tree.c'
    set -- MM=mine.c MMSRCS='"my tree.c"'
    run 0 make_here "$@"
    drive 0 -c short1-bal.rep
    run 0 make_here rules "$@"
    echo 'int start(void) { return -1; }' >'my tree.c'
    run 0 make_here "$@"
    drive 1 -c short1-bal.rep
    run 0 make_here handin "$@" TEAM=t
    has_line err '^Warning: it does not compile alone.*mine.c.*my tree.c'
    run 2 make_here MMSRCS=none.c
    has_line err 'none.c: no such'
}

# refused_with COURSE CODE PATTERN
refused_with() {
    printf '#include <stdbool.h>\n#include "mm.h"\n%s\n' "$2" >"$tmp/mine.c"
    link_with 1 "$tmp/mine.c" COURSE="$1"
    equal "$(grep -c . "$tmp/err")" 1
    has_line err "mine.c: error: it is written for .*$3"
}

test_another_courses_interface_gets_one_line() {
    refused_with classic 'bool mm_init(void) { return true; }' COURSE=cmu
    refused_with classic 'int mm_init(void) { return 0; } void *malloc(size_t size) { return 0; }' COURSE=pku
    refused_with classic 'int mm_init(range_t **ranges) { return 0; }' 'is not offered'
}

test_m32_in_cflags_means_32_bits() {
    run 0 make_here -p help BITS= CFLAGS='-O2 -m32'
    has_line out '^BITS := 32$'
}

test_a_function_that_is_never_defined_is_a_link_error() {
    for name in shrink die fsecs; do
        starter_with "void $name(void); void call(void) { $name(); }"
        link_with 1 "$tmp/mine.c" SKIP_FORMS=%
        has_line err "[Uu]ndefined.*$name"
    done
}

test_a_file_that_compiles_only_with_32_bit_types_is_told_of_x32() {
    needs_ilp32
    starter_with 'char fits[sizeof(size_t) == 4 ? 1 : -1];'
    link_with 1 "$tmp/mine.c"
    has_line err 'mine.c:[0-9]+:.*error'
    has_line err 'make BITS=x32'
}

slow_test_a_form_that_does_not_build_leaves_the_main_one() {
    needs_ilp32
    for fault in 'char fits[sizeof(size_t) == 8 ? 1 : -1];' \
        "$(printf '#ifdef __ILP32__\nvoid absent(void); void call(void) { absent(); }\n#endif')"; do
        starter_with "$fault"
        link_with 0 "$tmp/mine.c"
        is_empty err
        run 0 $EMULATOR "$tmp/driver" -c short1-bal.rep
    done
}

test_a_constructor_runs_once() {
    starter_with '__attribute__((constructor)) static void early(void) { puts("early"); fflush(stdout); }'
    build "$tmp/mine.c"
    drive 0 -c short1-bal.rep
    equal "$(grep -c early "$tmp/out")" 1
}

test_with_no_objcopy_the_allocators_names_are_its_own() {
    link_with 0 tests/fixtures/old_style.c MMFLAGS='-fno-sanitize=all -O0' OBJCOPY= SKIP_FORMS='ilp32%'
    run 0 $EMULATOR "$tmp/driver" --json --profile short2-bal.rep
    holds "$(each_trace writes) > 0"
}

# With kept settings in force, which make_here ignores.
make_kept() {
    MAKEFLAGS='' make -s CC="$test_cc" CFLAGS="$test_cflags" BITS="$test_bits" "$@"
}

slow_test_make_use_keeps_settings() {
    cd "$(project_copy)"
    driver=./mdriver
    mine='it'\''s #1 $(touch ran).c'
    cp variants/naive.c "$mine"
    run 0 make -s use MM="$mine"
    run 0 make_kept
    has_line out '^Kept by `make use`: MM=it.s #1'
    run 0 make_kept MM=variants/explicit.c
    lacks_line out Kept
    run 0 make_kept handin TEAM=t TRACES=tests/saved
    cmp "$mine" t-1-mm.c
    lacks_line err 'NOT YOUR WORK'
    run 2 make -s use COURSE=none
    run 2 make -s use TYPO=1
    run 0 make -s clean
    equal "$(cat .kept-settings)" "MM=$mine"
    has_line .gitignore '^/.kept-settings$'
    run 0 make -s use
    [ ! -e .kept-settings ] && [ ! -e ran ] || fail "it was kept, or a file name was run"
}

slow_test_handing_in_a_bundled_solution_warns() {
    sed 's/"malloclab", .*/"Ann",/' mm.c >"$tmp/mine.c"
    run 0 make_here handin MM="$tmp/mine.c" HANDINDIR="$tmp" TRACES=tests/saved
    has_line err 'NOT YOUR WORK'
    has_line err 'bundled solution mm.c'
}

test_every_bundled_solution_is_known() {
    sh tools/grade/solutions.sh --list | cmp - tools/grade/solutions.txt ||
        fail 'Save the output of `sh tools/grade/solutions.sh --list` as tools/grade/solutions.txt'
}
