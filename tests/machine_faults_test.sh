# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# make grade: a fault of the machine or of the instructor is never a grade, and is never kept.
set -eu
. tests/class.sh

# breaks_on_meeting WORD MESSAGE COMMAND: objcopy says that and fails, for as long as the shell command succeeds.
# It also makes the file $tmp/met when it is first given an object with the word in it.
breaks_on_meeting() {
    needs objcopy
    mkdir "$tmp/bin"
    cat >"$tmp/bin/objcopy" <<END
#!/bin/sh
has_word=
for file; do case \$file in *.o) ! grep -qs $1 "\$file" || { has_word=1 && : >"$tmp/met"; } ;; esac; done
! { $3; } || { echo 'objcopy: $2' >&2 && exit 1; }
exec $(command -v objcopy) "\$@"
END
    chmod +x "$tmp/bin/objcopy"
    usual_path=$PATH PATH=$tmp/bin:$PATH
}

slow_test_a_machine_that_breaks_gives_no_zero() {
    new_class
    hands_in ann.c
    echo 'int breaks_the_machine(void) { return 0; }' >>ann.c
    breaks_on_meeting breaks_the_machine 'out of order' "[ -e '$tmp/met' ]"
    grade_class
    row ann.c ',"The grader failed.*out of order.*,"check",'
    run 2 make_here grade MMS="$tmp/class" TRACES="$tmp/suite"
    has_line err 'objcopy: out of order'
    has_line err 'nothing was graded'
    PATH=$usual_path
    grade_class
    row ann.c '99,"",'
}

# The known good allocator fits, so only the message shows whose fault it is.
slow_test_a_disk_that_one_file_fills_gives_no_zero() {
    new_class
    hands_in ann.c
    echo 'int fills_the_disk(void) { return 0; }' >>ann.c
    breaks_on_meeting fills_the_disk 'No space left on device' '[ -n "$has_word" ]'
    grade_class
    row ann.c ',".*The disk is full.*,"check",'
    PATH=$usual_path
    grade_class
    row ann.c '99,"",'
}

slow_test_a_trace_that_is_cut_short_is_refused() {
    new_class
    hands_in ann.c
    head -n 100 "$root/traces/binary-bal.rep" >"$tmp/suite/only.rep"
    cd "$root"
    run 2 make_here grade MMS="$tmp/class" TRACES="$tmp/suite"
    has_line err 'only.rep is cut short'
    lacks_line out ann.c
}

slow_test_a_giant_trace_that_is_skipped_gives_no_grade() {
    needs_system_libc
    case $CFLAGS in *sanitize=address*) skip "AddressSanitizer needs more addresses" ;; esac
    new_class
    cp "$root/mm.c" ann.c
    echo "/* $tmp */" >>ann.c
    cd "$root"
    cp traces/cmu/giant.rep "$tmp/suite"
    # shellcheck disable=SC3045 # Every sh with glibc has it.
    ulimit -v 8000000
    run 2 make_here grade COURSE=cmu MMS="$tmp/class" TRACES="$tmp/suite"
    has_line err 'giant.rep cannot be run here'
}
