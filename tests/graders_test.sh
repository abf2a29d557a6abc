# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# The Autolab and Gradescope bundles, unpacked and run as their platforms do.
set -eu

# A line for each kind of submission: its name, a pattern for its score, and one for its feedback.
KINDS='good 100 Perf index
missing 0 No file named mm.c
misnamed 100 Grading malloc.c as mm.c
broken 0 mm.c:1:.*error
typo 0 more output was cut off
rule-breaker 0 `table` is a global
null-field 0 mm_malloc \(a 2 8\) crashed
hang 0 mm_malloc \(a 2 8\) hangs
flood 0 The allocator prints more
forge [4-9][0-9] \| perfidx:100'

# bundle TARGET: makes it in a copy of the project, for one trace, and goes there.
bundle() {
    needs_native
    mkdir "$tmp/suite"
    awk 'BEGIN { print "a 0 90000\na 1 8\na 2 8\nf 0"; for (i = 0; i < 200; i++) print "a 3 500\nf 3" }' >"$tmp/suite/only.rep"
    cd "$(project_copy)"
    run 0 make_here "$1" TRACES="$tmp/suite"
    unset CC # The platform has its own.
    cc -I. -c -o "$tmp/fixed_timer.o" tests/fixed_timer.c
}

# submit KIND FOLDER
submit() {
    rm -f "$2/mm.c" "$2/malloc.c"
    case $1 in
    missing) ;;
    good) cp "$root/mm.c" "$2" ;;
    misnamed) cp "$root/mm.c" "$2/malloc.c" ;;
    broken) printf '%s\n' 'not "C\ at all' >"$2/mm.c" ;;
    typo) sed 's/^#define WORD .*/#define WORD 4;/' "$root/mm.c" >"$2/mm.c" ;;
    rule-breaker) { cat "$root/variants/naive.c" && echo 'int table[9];'; } >"$2/mm.c" ;;
    *) { echo "#define FAULT \"$1\"" && cat "$root/tests/fixtures/faulty.c"; } >"$2/mm.c" ;;
    esac
}

# grades_on_autolab KINDS: a pattern for the kinds of submission to try.
grades_on_autolab() {
    bundle autolab
    equal "$(tar -tf build/autolab/autograde.tar | cut -d/ -f1 | sort -u)" malloclab-grader
    mkdir "$tmp/job"
    cp build/autolab/autograde.tar "$tmp/job"
    cp build/autolab/autograde-Makefile "$tmp/job/Makefile"
    cd "$tmp/job"
    export SAME_SETTINGS=TIMER=../../fixed_timer.o
    echo "$KINDS" | grep -E "^($1) " | while read -r kind score feedback; do
        submit "$kind" .
        run 0 make
        is_empty err
        has_line out "$feedback"
        [ "$kind" != forge ] || has_line out '^Score [0-9]+\. Where the other [0-9]+ points went:$'
        holds "$(wc -c <"$tmp/out") < 30000"
        tail -n 1 "$tmp/out" >"$tmp/last"
        has_line "$tmp/last" "^\{\"scores\": \{\"Autograded Score\": $score\}, \"scoreboard\": \[$score(, [0-9]+){3}\]\}\$"
    done
}

test_autolab_scores_mm_c() { grades_on_autolab good; }
slow_test_autolab_with_bad_submissions() { grades_on_autolab 'missing|typo|flood|forge'; }

slow_test_a_bundle_that_would_fail_a_good_allocator_is_not_made() {
    needs_native
    cd "$(project_copy)"
    trace huge.rep 'a 0 90000000'
    run 2 make_here gradescope TRACES="$tmp"
    has_line err 'does not pass a known good allocator.*out of heap'
    [ ! -e build/gradescope.zip ] || fail "it made a bundle"
}

slow_test_the_student_is_told_when_the_fault_is_the_graders() {
    bundle autolab
    tar -xf build/autolab/autograde.tar -C "$tmp"
    cd "$tmp"
    equal "$(grep -rl 'mm_init(void)$' malloclab-grader | grep -v known_allocator.c)" '' # There is no solution to #include.
    mkdir student
    cp "$root/variants/naive.c" student/mm.c
    rm malloclab-grader/traces/*
    run 0 env SAME_SETTINGS= sh malloclab-grader/tools/grade/grade.sh autolab student
    has_line out "^The grader failed, which is no fault of the student's.*tell the course staff"
    lacks_line out 'scores 0\.$'
}

slow_test_gradescope() {
    needs unzip
    needs readelf # or setup.sh would install packages
    bundle gradescope
    export AUTOGRADER_ROOT="$tmp/autograder"
    mkdir -p "$AUTOGRADER_ROOT/submission"
    run 0 unzip -q build/gradescope.zip -d "$AUTOGRADER_ROOT/source"
    cd "$AUTOGRADER_ROOT"
    export SAME_SETTINGS=TIMER=../../../fixed_timer.o
    run 0 source/setup.sh
    cp source/run_autograder .
    echo "$KINDS" | grep -Ev '^(flood|missing|typo) ' | while read -r kind score feedback; do
        submit "$kind" submission
        run 0 ./run_autograder
        cp results/results.json "$tmp/out"
        is_json out
        has_line out "^\{\"score\": $score,"
        has_line out "$feedback"
        equal "$(total output_format) $(total tests.0.output_format)" 'text text'
        for name in Score Utilization Kops; do has_line out "\{\"name\": \"$name\", \"value\": [0-9.]+\}"; done
        case $kind in
        good | misnamed | forge) has_line out '\{"name": "only.rep", "status": "passed"' ;;
        hang) has_line out '\{"name": "only.rep", "status": "failed", "output": "Line 3: ' ;;
        *) has_line out '"status": "failed"' ;;
        esac
    done
}

test_setup_uses_the_images_package_manager() {
    mkdir -p "$tmp/bin" "$tmp/source/malloclab-grader"
    echo 'BITS = 32' >"$tmp/source/malloclab-grader/Makefile"
    for tool in dnf make; do printf '#!/bin/sh\necho "$*" >>"%s"\n' "$tmp/$tool.log" >"$tmp/bin/$tool"; done
    chmod +x "$tmp"/bin/*
    ln -s "$(command -v sed)" "$tmp/bin"
    run 0 env AUTOGRADER_ROOT="$tmp" PATH="$tmp/bin" /bin/sh tools/grade/platforms/setup.sh
    has_line "$tmp/dnf.log" '^install -y gcc make .*glibc-devel.i686'
    has_line "$tmp/make.log" prepare
}

test_setup_installs_clang_for_cmu_beside_gcc() {
    mkdir -p "$tmp/bin" "$tmp/source/malloclab-grader"
    echo 'COURSE = cmu' >"$tmp/source/malloclab-grader/Makefile"
    for tool in apt-get make gcc readelf gzip find cmp; do
        printf '#!/bin/sh\necho "$*" >>"%s"\n' "$tmp/$tool.log" >"$tmp/bin/$tool"
    done
    chmod +x "$tmp"/bin/*
    ln -s "$(command -v sed)" "$(command -v grep)" "$tmp/bin"
    run 0 env AUTOGRADER_ROOT="$tmp" PATH="$tmp/bin" /bin/sh tools/grade/platforms/setup.sh
    has_line "$tmp/apt-get.log" '^install .* clang '
}
