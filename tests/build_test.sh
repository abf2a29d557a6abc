# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# The Makefile, as a student uses it: in a folder with a space in its name.
set -eu

in_copy() {
    cd "$(project_copy)"
    driver=./mdriver
}

scores_as() {
    drive 0 -f short1-bal.rep
    has_line out "^Team Name:$1\$"
}

test_make_builds_without_a_warning_and_only_when_needed() {
    in_copy
    rm -r build
    run 0 make_here
    is_empty err
    equal "$(($(wc -l <"$tmp/out")))" 1
    run 0 sh -c "$(grep -e ' -c mm.c$' "$tmp/out")"
    [ -s mm.o ] || fail "the command that make prints does not compile mm.c"
    run 0 make_here
    is_empty out
    drive 0 -f short1-bal.rep
    has_line out '^Using allocator mm.c'
}

test_a_parallel_make_compiles_each_file_once() {
    needs_time
    in_copy
    rm -r build
    echo 'echo "$*" >>commands; exec "$@"' >log.sh
    run 0 make -j8 mdriver kit CC="sh log.sh $test_cc" BITS="$test_bits" CFLAGS=-O0
    has_line commands ' -o [^ ]*/base.o '
    equal "$(grep -e -MMD commands | sort | uniq -d)" ''
}

test_an_older_file_moved_over_the_allocator_is_noticed() {
    in_copy
    run 0 make_here
    cp variants/explicit.c old.c
    touch -t 200001010000 old.c
    mv old.c mm.c
    run 0 make_here
    scores_as explicit
}

test_any_path_and_any_change_of_flags() {
    in_copy
    file='it'\''s "a" $(touch ran) `touch ran` \b.c'
    mkdir elsewhere
    echo '#error not this one' >elsewhere/memlib.h
    echo '#define NAME "own"' >elsewhere/own.h
    printf '\357\273\277#include "own.h"\n' >"elsewhere/$file"
    sed 's/"your team"/NAME SUFFIX/' variants/naive.c >>"elsewhere/$file"
    run 0 make_here MM="elsewhere/$file" MMFLAGS="-DSUFFIX='\" 1\"'"
    scores_as 'own 1'
    grep -qF "Using allocator elsewhere/$file" "$tmp/out" || fail "the report does not name the file"
    run 0 make_here MM="elsewhere/$file" MMFLAGS="-DSUFFIX='\" 2\"'"
    scores_as 'own 2'
    run 0 make_here
    scores_as malloclab
    cmp mm.c "$root/mm.c"
    [ ! -e ran ] || fail "a file name was run as a command"
}

test_a_compiler_error_names_the_users_file_and_leaves_no_stale_driver() {
    in_copy
    run 0 make_here
    printf '\n\nnot C;\n' >'my broken.c'
    run 2 make_here MM='my broken.c'
    has_line err '^my broken.c:3:'
    [ ! -e mdriver ] || fail "the previous driver is still there"
    run 2 make_here MM=none.c
    has_line err 'none.c: no such allocator'
    run 2 make_here COURSE=none
    has_line err 'Unknown COURSE=none.* classic cmu pku psu tsinghua ustc'
}

test_an_instructor_adds_a_course_in_config_h_alone() {
    in_copy
    awk '/^#elif defined COURSE_pku/ {
        print "#elif defined COURSE_mine\n#define COURSE_NAME \"mine\"\n#define UTIL_WEIGHT 1.0"
        print "#define DEFAULT_TRACEFILES \"binary-bal.rep\""
    } 1' "$root/config.h" >config.h
    run 0 make_here COURSE=mine MM=variants/naive.c CFLAGS=-O0
    drive 0
    has_line out '^Perf index = 55 \(util\) \+ 0 \(thru\) = 55/100$'
}

test_the_debug_build_stops_in_gdb_at_a_trace_line() {
    needs_time
    needs gdb
    needs_system_libc
    in_copy
    run 0 make_here debug
    run 0 gdb -nx -batch -ex run -ex 'tbreak mm_malloc' -ex continue -ex 'print small_max' -ex continue \
        --args ./mdriver -c short1-bal.rep --break 10
    has_line out 'mm_malloc \(size=1800\) at (.*/my lab/)?mm.c:[0-9]+'
    has_line out '^\$1 = 0'
    has_line out 'exited normally'
}

test_help_lists_the_targets() {
    run 0 make_here help
    for target in mdriver test debug compare grade use rules handin handout autolab gradescope dist install traces bench libmm.so fuzz; do
        has_line out "^  make $target "
    done
}
