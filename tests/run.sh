#!/bin/sh
# Usage: run.sh [NAME...]
# Runs tests/unit/NAME_test.c and tests/NAME_test.sh, or all tests, a few files at a time. In a shell
# file every function named test_* is a test, and runs in a shell of its own with tests/lib.sh. One
# named slow_test_* runs only if SLOW_TESTS is set.
set -u
. tools/lib.sh
make_scratch
LANES=${TEST_LANES:-4}

files=
[ $# -gt 0 ] || set -- routes '*' # The longest file starts first, so that it does not end alone.
for name; do
    # shellcheck disable=SC2086 # The name may be a pattern.
    found=$(ls tests/${name}_test.sh tests/unit/${name}_test.c 2>/dev/null)
    [ -n "$found" ] || die "There is no tests/${name}_test.sh or tests/unit/${name}_test.c"
    files="$files $found"
done

if [ -n "$EMULATOR" ]; then
    has "${EMULATOR%% *}" || die "This build needs ${EMULATOR%% *} to run here. Install qemu-user."
    echo "Running under $EMULATOR: all timings are emulated."
fi

export SAME_SETTINGS="$SAME_SETTINGS TIMER=$BUILD/fixed_timer.o"

# Test files run at once, so two of them must never find the same object missing.
case $files in *.sh*)
    for course in $(course_names); do same_make prepare COURSE="$course" >/dev/null 2>&1 & done
    same_make prepare HANDOUT=yes >/dev/null 2>&1
    wait
    ;;
esac

# run_unit_tests FILE FOLDER
run_unit_tests() {
    # shellcheck disable=SC2086 # The emulator is a list of words, or none.
    $EMULATOR "$BUILD/${1%.c}" >"$2/verdicts" 2>&1 || grep -q ^FAIL "$2/verdicts" || echo "FAIL  $1" >>"$2/verdicts"
    cat "$2/verdicts"
}

# run_shell_tests FILE FOLDER
run_shell_tests() {
    name=$(basename "$1" _test.sh)
    kinds='test_'
    [ -z "${SLOW_TESTS:-}" ] || kinds='test_|slow_test_'
    # shellcheck disable=SC2013 # Function names are single words.
    for test in $(sed -En "s/^(($kinds)[a-z0-9_]*)\(\) .*/\1/p" "$1"); do
        folder=$2/$test
        mkdir "$folder"
        # Not in a condition, where the shell would ignore -e.
        sh -euc '. tests/lib.sh; . "$0"; "$3"' "$1" "$2" "$folder" "$test" >"$folder.log" 2>&1 </dev/null
        status=$?
        title="$name: $(echo "${test#*test_}" | tr _ ' ')"
        case $status in
        0) echo "ok    $title" ;;
        77) echo "skip  $title ($(tail -n 1 "$folder.log"))" ;;
        *) printf 'FAIL  %s\n%s\n' "$title" "$(tail -n 40 "$folder.log" | cut -c 1-300 | sed 's/^/        /')" ;;
        esac | tee -a "$2/verdicts"
        chmod -R u+w "$folder" && rm -rf "$folder"
    done
}

# Each lane takes the next file that no other has claimed.
# A lane in the background does not get Ctrl-C. Its programs get a second to stop writing.
trap 'trap "" TERM; kill 0; sleep 1; exit 130' INT
while [ "$LANES" -gt 0 ]; do
    for file in $files; do
        claimed=$scratch/${file##*/}
        mkdir "$claimed" 2>/dev/null || continue
        case $file in
        *.c) run_unit_tests "$file" "$claimed" ;;
        *) run_shell_tests "$file" "$claimed" ;;
        esac
    done &
    LANES=$((LANES - 1))
done
wait

cat "$scratch"/*/verdicts | awk '
    /^ok / { passed++ } /^FAIL / { failed++ } /^skip / { skipped++ }
    END {
        if (skipped) print skipped " skipped"
        printf "%d passed, %d failed\n", passed, failed
        exit failed > 0 || passed + skipped == 0
    }'
