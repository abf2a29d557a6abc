# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# The Makefile, as a student uses it: in a folder with a space in its name.
set -eu

in_copy() {
    cd "$(project_copy)"
    driver=./mdriver
}

# As a student types it: not silent.
make_loud() {
    MAKEFLAGS='' make CC="$test_cc" CFLAGS="$test_cflags" BITS="$test_bits" "$@"
}

scores_as() {
    drive 0 -f short1-bal.rep
    has_line out "^Team Name:$1\$"
}

test_make_builds_without_a_warning_and_only_when_needed() {
    in_copy
    rm -r build
    run 0 make_loud
    is_empty err
    equal "$(sed 's/.* //' "$tmp/out" | sort | xargs)" '-lm clock.c fcyc.c fsecs.c mdriver.c memlib.c mm.c'
    run 0 make_loud
    is_empty out
    drive 0 -f short1-bal.rep
    has_line out '^Using allocator mm.c'
}

test_make_n_shows_a_command_that_compiles_the_allocator() {
    in_copy
    run 0 make_here -n
    [ ! -e mdriver ] || fail "make -n built the driver"
    mkdir -p build/mm
    run 0 sh -c "$(grep -e ' -c mm.c$' "$tmp/out")"
    [ -s build/mm/mm.o ] || fail "the command that make prints does not compile mm.c"
}

test_another_course_compiles_only_memlib_the_course_and_the_allocator() {
    in_copy
    rm -r build/course-pku
    run 0 make_loud -n COURSE=pku
    equal "$(sed -n 's/.* -c .* \([^ ]*\.c\)$/\1/p; s/.* -c \(mm.c\)$/\1/p' "$tmp/out" | sort | xargs)" \
        'build/mm/facts.c driver/bind/course.c memlib.c mm.c'
}

test_an_edited_header_rebuilds_what_includes_it() {
    in_copy
    touch -t 203001010000 fcyc.h
    run 0 make_loud -n
    has_line out ' fsecs.c$'
    lacks_line out ' clock.c$'
}

slow_test_the_usual_variables_and_a_quoted_blank() {
    in_copy
    echo 'const char *const library_name = "a library";' >library.c
    compile library.o -c library.c
    { echo 'extern const char *const library_name;' && cat variants/naive.c; } |
        sed 's/"your team"/NAME/; s/"your name"/MEMBER/; s/^    return 0;/    return *library_name ? 0 : -1;/' >mine.c
    run 0 make_here clean all MM=mine.c CPPFLAGS="-DNAME='\"two  blanks\"'" CFLAGS="$test_cflags '-DMEMBER=\"A B\"'" \
        LDLIBS=library.o
    scores_as 'two  blanks'
    has_line out '^Member 1 :A B:'
}

test_mm_c_and_memlib_c_compile_by_hand() {
    cat >"$tmp/main.c" <<END
#include "memlib.h"
#include "mm.h"
int main(void)
{
    if (mem_sbrk(8) != (void *)-1 || mem_sbrk(0) != (void *)-1)
        return 1;
    mem_init();
    return mm_init() != 0 || !mm_malloc(8);
}
END
    run 0 $CC $CFLAGS -o "$tmp/mine" "$tmp/main.c" mm.c memlib.c
    run 0 $EMULATOR "$tmp/mine"
    has_line err 'Call mem_init first'
}

slow_test_a_header_of_the_allocator_is_noticed_by_its_content() {
    in_copy
    { echo '#include "name.h"' && sed 's/"your team"/NAME/' variants/naive.c; } >mine.c
    for name in first second; do
        echo "#define NAME \"$name\"" >name.h
        touch -t 200001010000 name.h
        run 0 make_here MM=mine.c
        scores_as $name
    done
}

slow_test_a_parallel_make_compiles_each_file_once() {
    in_copy
    rm -r build
    echo 'echo "$*" >>commands; exec "$@"' >log.sh
    run 0 make -j8 mdriver prepare CC="sh log.sh $test_cc" BITS="$test_bits" CFLAGS=-O0
    has_line commands ' -o [^ ]*/text.o '
    equal "$(grep -e -MMD commands | sort | uniq -d)" ''
}

slow_test_an_older_file_moved_over_the_allocator_is_noticed() {
    in_copy
    run 0 make_here
    cp variants/explicit.c old.c
    touch -t 200001010000 old.c
    mv old.c mm.c
    cp mdriver mdriver.v1
    run 0 make_here
    scores_as explicit
    cp mdriver.v1 mdriver
    run 0 make_here
    scores_as explicit
}

slow_test_any_path_and_any_change_of_flags() {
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

slow_test_a_compiler_error_names_the_users_file_and_leaves_no_stale_driver() {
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

slow_test_an_instructor_adds_a_course_in_config_h_alone() {
    in_copy
    awk '/^#elif defined COURSE_pku/ {
        print "#elif defined COURSE_mine\n#define COURSE_NAME \"mine\"\n#define UTIL_WEIGHT 1.0"
        print "#define DEFAULT_TRACEFILES \"binary-bal.rep\""
    } 1' "$root/config.h" >config.h
    run 0 make_here COURSE=mine MM=variants/naive.c
    drive 0
    has_line out '^Perf index = 55 \(util\) \+ 0 \(thru\) = 55/100$'
}

slow_test_the_debug_build_stops_in_gdb_at_a_trace_line() {
    needs gdb
    needs_system_libc
    in_copy
    run 0 make_here debug
    run 0 gdb -nx -batch -ex run -ex 'tbreak mm_malloc' -ex continue -ex 'print small_max' -ex continue \
        --args ./mdriver -c short1-bal.rep --break 10
    has_line out 'mm_malloc \(request=1800\) at (.*/my lab/)?mm.c:[0-9]+'
    has_line out '^\$1 = 0'
    has_line out 'exited normally'
}

# Files from the future look new to any make, as those of the same second do to Apple's.
test_no_file_time_keeps_the_previous_allocator() {
    in_copy
    run 0 make_here MM=variants/naive.c
    find build/mm mdriver -exec touch -t 203701010000 {} +
    run 0 make_here MM=variants/implicit.c
    scores_as implicit
}

test_two_makes_at_once_take_turns() {
    in_copy
    unset HAS_LOCK
    mkdir build/.makes
    : >build/.makes/1-of-a-dead-make
    make_here MM=variants/implicit.c >"$tmp/first" 2>&1 &
    run 0 make_here MM=variants/explicit.c
    wait $! || fail "$(cat "$tmp/first")"
    cat "$tmp/first" "$tmp/err" | grep -q '^Waiting for another make' || fail "neither make has waited"
    drive 0 -f short1-bal.rep
    has_line out "^Using allocator variants/$(sed -n 's/^Team Name://p' "$tmp/out").c"
}

test_help_lists_the_targets() {
    run 0 make_here help
    for target in mdriver test debug compare grade use rules handin handout autolab gradescope dist install traces bench libmm.so fuzz; do
        has_line out "^  make $target "
    done
}
