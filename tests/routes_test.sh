# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# One allocator and one course give one verdict, whichever way they come in.
set -eu

# verdict FILE: the traces of the JSON in that file, each with its validity and utilization.
verdict() {
    for key in name valid util; do json_value "traces.*.$key" <"$1"; done | xargs
}

installed() {
    prefix=${shared%/*}/prefix
    [ -d "$prefix" ] || run 0 make_here -C "$root" install PREFIX="$prefix"
    malloclab=$prefix/bin/malloclab
}

# unpack_handout SETTING...: makes the handout, and unpacks it as $handout.
unpack_handout() {
    run 0 make_here handout "$@"
    rm -rf "$tmp/malloclab-handout"
    tar -xf build/malloclab-handout.tar -C "$tmp"
    handout=$tmp/malloclab-handout
}

# agrees ROUTE FILE
agrees() {
    equal "$course, $1: $(verdict "$2")" "$course, $1: $wanted_verdict"
}

slow_test_every_route_under_every_course() {
    needs_system_libc
    installed
    cd "$(project_copy)"
    mkdir "$tmp/class"
    cp variants/slab.c "$tmp/class/ann.c"
    for course in $(course_names); do
        run 0 make_here COURSE=$course MM=variants/slab.c SKIP_FORMS=%
        run 0 ./mdriver --save-json "$tmp/json"
        wanted_verdict=$(verdict "$tmp/json")
        has_line "$tmp/json" '"valid": true, "util": 0\.'

        run 0 env COURSE=$course CC="$test_cc" "$malloclab" variants/slab.c --json
        agrees installed "$tmp/out"

        unpack_handout COURSE=$course
        cp variants/slab.c "$handout/mm.c"
        run 0 quiet_make -C "$handout" CC="$test_cc" CFLAGS="$test_cflags" SKIP_FORMS=%
        run 0 "$handout/mdriver" --save-json "$tmp/json"
        agrees handout "$tmp/json"
        lacks_line out 'stand-ins'

        run 0 make_here COURSE="$handout" MM=variants/slab.c SKIP_FORMS=%
        run 0 ./mdriver --json
        agrees folder "$tmp/out"

        # The graders of Autolab and Gradescope are the same package, and run the same script.
        for grader in $course "$handout"; do
            rm -rf build/grades
            run 0 make_here grade COURSE="$grader" MMS="$tmp/class"
            cat build/grades/*/*.json | json_value json >"$tmp/graded"
            agrees "grader of $grader" "$tmp/graded"
        done

        run 0 make_here handin COURSE=$course MM=variants/slab.c HANDINDIR="$tmp" SKIP_FORMS=%
        equal "$course $(grep -c ' yes ' "$tmp/out")" \
            "$course $(json_value 'traces.*.valid' <"$tmp/json" | grep -c true)"
        lacks_line err 'Warning: it '
    done
}

slow_test_an_instructors_edits_of_our_handout_are_read() {
    needs_native
    cd "$(project_copy)"
    unpack_handout
    mkdir "$tmp/class"
    { cat variants/naive.c && echo 'int own(void) { return 1; }'; } >"$tmp/class/ann.c"
    echo 'a 0 992' >"$handout/traces/mine.rep"
    sed 's/^#define UTIL_WEIGHT .60/#define UTIL_WEIGHT .1/; s/^#define HANDOUT_IS_STRICT 1/&\
#define DEFAULT_TRACEFILES "mine.rep", "short1-bal.rep"/' "$handout/config.h" | write_whole "$handout/config.h"
    run 0 make_here grade COURSE="$handout" MMS="$tmp/class" CSV="$tmp/out.csv"
    has_line "$tmp/out.csv" '^"ann.c",9[0-9],"",.*,2,2,'

    # Like the handout, the folder gives no second try.
    run 0 make_here COURSE="$handout" MM=tests/fixtures/lucky.c MMFLAGS=-DZERO_HEAP
    run 1 ./mdriver --no-cause -c short1-bal.rep
}

slow_test_a_package_names_the_traces_that_it_will_not_score() {
    cd "$(project_copy)"
    mkdir "$tmp/mine"
    for name in amptjp cccp cp-decl coalescing random random2 binary binary2 realloc realloc2 extra; do
        echo 'a 0 8' >"$tmp/mine/$name-bal.rep"
    done
    run 0 make_here autolab TRACES="$tmp/mine"
    has_line err "on the course's list but not in .* not scored: expr-bal.rep\$"
    has_line err "not on the course's list, so they are not scored: extra-bal.rep\$"
    run 0 make_here autolab
    is_empty err
}

slow_test_other_traces_do_not_run_in_silence() {
    cd "$(project_copy)"
    rm -r traces/cmu
    run 0 make_here COURSE=pku SKIP_FORMS=%
    run 0 $EMULATOR ./mdriver
    has_line out "^The course's traces are not in that folder"
}

slow_test_the_installed_command_finds_the_allocator() {
    needs_native
    needs iconv
    installed
    unset COURSE
    export CC="$test_cc"
    cd "$tmp"
    cp "$root/variants/naive.c" mm.c.best
    run 0 "$malloclab" mm.c.best -f short1-bal.rep
    has_line out '^Using allocator .*/mm.c.best$'

    echo 'int helper(void) { return 0; }' >'my helper.c'
    { echo 'int helper(void);' && sed 's/^    return 0;/    return helper();/' mm.c.best; } >needy.c
    run 0 env MMSRCS="'my helper.c'" "$malloclab" needy.c -f short1-bal.rep

    # In a course's folder, the bundled allocator never stands in for a missing mm.c.
    echo '#define AVG_LIBC_THRUPUT 600E3' >config.h
    run 2 "$malloclab"
    has_line err 'it has no mm.c'
    equal "$(grep '^  malloclab' "$tmp/err" | xargs)" 'malloclab mm.c.best malloclab needy.c'
    rm config.h

    { cat mm.c.best && awk 'BEGIN { for (i = 0; i < 30; i++) print "static int unused" i ";" }'; } >noisy.c
    run 0 "$malloclab" noisy.c -f short1-bal.rep
    equal $(($(wc -l <"$tmp/err"))) 4
    has_line err '^The compiler gave 30 warning'
    run 0 env V=1 "$malloclab" noisy.c -f short1-bal.rep
    has_line err unused29
}

test_a_file_in_utf_16_is_built() {
    needs iconv
    skip_forms=%
    for encoding in UTF-16 UTF-16BE; do
        iconv -f UTF-8 -t $encoding <variants/naive.c >"$tmp/$encoding.c"
        build "$tmp/$encoding.c"
        drive 0 -f short1-bal.rep
        lacks_line out 'has changed'
    done
}

test_a_run_says_in_one_line_that_the_grader_will_give_0() {
    { cat variants/naive.c && echo 'void *heads[9], *tails[9];'; } >"$tmp/mm.c"
    link_with 0 "$tmp/mm.c" SKIP_FORMS=%
    run 0 $EMULATOR "$tmp/driver" -f short1-bal.rep
    equal "$(grep -c rule "$tmp/out")" 1
    has_line out '^Warning: the grader gives 0, because a rule is broken: `heads` is a global'
}

test_a_setting_that_makes_no_sense_stops_the_build_by_name() {
    for setting in UTIL_WEIGHT=70 UTIL_WEIGHT=-.1 ALIGNMENT=12 MAX_HEAP=0 MAX_UTIL=90 MIN_UTIL=1 AVG_LIBC_THRUPUT=0 \
        MIN_THRUPUT=1E9 TOTAL_POINTS=0 AUTOLAB_PASS_MARK=101 COURSE_BITS=16; do
        run 1 $CC $CFLAGS -D$setting -fsyntax-only driver/bind/course.c
        has_line err "error: .*\"config.h: ${setting%=*} must"
    done
}

# ---- make handin predicts the grader ----

# hand_in FILE [SETTING...]
hand_in() {
    file=$1
    shift
    mkdir -p "$tmp/suite"
    cp "$root/traces/short1-bal.rep" "$tmp/suite"
    run 0 make_here handin MM="$file" TEAM=t HANDINDIR="$tmp" TRACES="$tmp/suite" SKIP_FORMS=%instrumented "$@"
}

test_handin_has_the_headers_as_they_are_shipped() {
    for header in mm.h memlib.h; do cmp $header tools/grade/shipped/$header; done
}

slow_test_handin_refuses_what_a_grader_cannot_compile() {
    cd "$(project_copy)"
    sed 's/your team/Ada/; s/your name/Ada/' variants/naive.c >ada.c
    hand_in ada.c
    has_line out '^Handed in ada.c as .*-mm.c\.$'

    { cat ada.c && echo 'uint32_t word;'; } | sed '/stdint/d; s/uintptr_t/size_t/g; s/SIZE_MAX/((size_t)-1)/g' >no_include.c
    hand_in no_include.c
    has_line err '^no_include.c:[0-9:]* error: .*uint32_t'
    has_line err "^Warning: it does not compile with the course's own flags"

    echo 'typedef int my_word;' >>mm.h
    { cat ada.c && echo 'my_word word;'; } >edited.c
    hand_in edited.c
    has_line err '^Warning: it does not compile alone, so the grader gives 0'
}

slow_test_handin_gives_no_second_try_and_knows_the_starters_team() {
    { echo '#define ZERO_HEAP' && cat tests/fixtures/lucky.c; } >"$tmp/lucky.c"
    hand_in "$tmp/lucky.c"
    has_line err '^Warning: it fails a trace'
    iconv -f UTF-8 -t UTF-16 <variants/naive.c >"$tmp/wide.c"
    hand_in "$tmp/wide.c"
    has_line err "^Warning: .team. is still the starter's"
    cmp variants/naive.c "$tmp/t-1-mm.c"
}
