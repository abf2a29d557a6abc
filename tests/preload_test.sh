# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# The two libraries that go into real programs: the recorder, and libmm.so.
set -eu

. tools/programs/workloads.sh

# plain OUT SOURCE: a program that is not sanitized, and whose heap calls are all kept.
plain() {
    needs_system_libc
    $CC -D_GNU_SOURCE -fno-builtin -w -o "$tmp/$1" "$2" -pthread
}

slow_test_the_recorder_captures_each_call_and_leaves_the_program_alone() {
    plain user tests/fixtures/heap_user.c
    run 7 tools/record.sh "$tmp/t.rep" "$tmp/user"
    equal "$(cat "$tmp/out" "$tmp/err")" hello
    equal "$(xargs <"$tmp/t.rep")" '1 3 6 1 a 0 101 r 0 5003 a 1 77 a 2 303 f 1 f 0'
    run 0 tools/record.sh -b -n 2 -p user "$tmp/t.rep" sh -c '"$0"; true' "$tmp/user"
    equal "$(xargs <"$tmp/t.rep")" '1 1 3 1 a 0 101 r 0 5003 f 0'
}

slow_test_the_recorder_is_safe_with_threads_and_forks() {
    plain user tests/fixtures/heap_user.c
    run 0 tools/record.sh "$tmp/t.rep" "$tmp/user" threads
    equal "$(grep -c '^a .* 1111$' "$tmp/t.rep") $(grep -c '^r .* 2222$' "$tmp/t.rep")" '20000 20000'
    lacks_line "$tmp/t.rep" '^a .* 9999$'
    build mm.c
    drive 0 -c "$tmp/t.rep"
    is_empty err
}

test_the_recorder_says_when_it_has_nothing() {
    needs_system_libc
    run 127 tools/record.sh "$tmp/t.rep" "$tmp/no-such-program"
    [ ! -e "$tmp/t.rep" ] || fail "it wrote a trace"
    run 2 tools/record.sh "$tmp/none/t.rep" echo ran
    is_empty out
}

test_the_recorder_refuses_what_it_cannot_follow_through_an_exec() {
    plain user tests/fixtures/heap_user.c
    run 7 tools/record.sh "$tmp/t.rep" nice "$tmp/user"
    has_line "$tmp/t.rep" '^r 0 5003$'
    echo 'int main(void) { return 0; }' | $CC -static -x c -o "$tmp/static" - || skip "cannot link statically"
    run 2 tools/record.sh -n 1 "$tmp/none.rep" nice "$tmp/static"
    has_line err 'cannot be recorded. It is static'
    [ ! -e "$tmp/none.rep" ] || fail "it wrote a trace"
}

# library FILE: sets $library to libmm.so for that allocator.
library() {
    needs_system_libc
    library=$shared/$(basename "$1" .c).so
    [ -f "$library" ] || run 0 env MM="$1" MMFLAGS= MMSRCS= sh tools/programs/build.sh "$library"
}

slow_test_the_shim_has_the_whole_family() {
    plain family tests/shim_family.c
    for file in mm.c variants/explicit.c; do
        library $file
        run 0 env LD_PRELOAD="$library" "$tmp/family"
    done
}

slow_test_the_shim_is_safe_with_threads_and_forks() {
    plain user tests/fixtures/heap_user.c
    library mm.c
    run 0 env LD_PRELOAD="$library" "$tmp/user" threads
    is_empty err
}

slow_test_the_shim_forks_while_threads_hold_other_locks() {
    library mm.c
    for source in tests/fixtures/forking_user.c ${CASES:+"$CASES/fork_with_stdio.c"}; do
        plain user "$source"
        run 0 env LD_PRELOAD="$library" "$tmp/user"
    done
}

test_the_shim_refuses_an_allocator_with_its_own_alignment() {
    library tests/fixtures/old_style.c
    run 134 env LD_PRELOAD="$library" sort Makefile
    has_line err 'must take ALIGNMENT from config.h'
}

same_output() {
    needs "$(workload_program "$1")"
    library mm.c
    workload_input "$2" >"$tmp/input"
    workload "$1" "$tmp/input" env >"$tmp/expected"
    run 0 workload "$1" "$tmp/input" env LD_PRELOAD="$library"
    is_empty err
    [ -s "$tmp/out" ] && cmp "$tmp/expected" "$tmp/out"
}

test_a_shell_runs_on_it() { same_output shell 3000; }
test_a_threaded_sort_runs_on_it() { same_output sort 300000; }
test_a_compiler_runs_on_it() { same_output compiler 1; }
test_an_interpreter_runs_on_it() { same_output interpreter 30000; }
test_a_cpp_program_runs_on_it() { same_output c++ 1; }
