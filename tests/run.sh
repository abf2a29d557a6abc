#!/bin/sh
# Usage: run.sh [NAME...]
# Runs tests/NAME_test.sh, or all of them, a few files at a time. In such a file every function
# named test_* is a test, and runs in a subshell of its own with tests/lib.sh.
set -u
. tools/lib.sh
make_scratch
LANES=${TEST_LANES:-4}

if [ $# -eq 0 ]; then
    for file in tests/*_test.sh; do
        name=${file#tests/}
        set -- "$@" "${name%_test.sh}"
    done
fi
for name; do
    [ -f "tests/${name}_test.sh" ] || die "There is no tests/${name}_test.sh"
done

if [ -n "$EMULATOR" ]; then
    has "${EMULATOR%% *}" || die "This build needs ${EMULATOR%% *} to run here. Install qemu-user."
    echo "Running under $EMULATOR: all timings are emulated."
fi

# Test files run at once, so two of them must never find the same object missing.
for course in $(course_names); do same_make prepare COURSE="$course" >/dev/null 2>&1 & done
wait

run_file() {
    # shellcheck disable=SC2013 # Function names are single words.
    for test in $(sed -n 's/^\(test_[a-z0-9_]*\)() .*/\1/p' "tests/$1_test.sh"); do
        folder=$scratch/$1/$test
        mkdir "$folder"
        # Not in a condition, where the shell would ignore -e.
        sh -euc '. tests/lib.sh; . "tests/$0_test.sh"; "$3"' "$1" "$scratch/$1" "$folder" "$test" \
            >"$folder.log" 2>&1 </dev/null
        status=$?
        title="$1: $(echo "${test#test_}" | tr _ ' ')"
        case $status in
        0) echo "ok    $title" ;;
        77) echo "skip  $title ($(tail -n 1 "$folder.log"))" ;;
        *) printf 'FAIL  %s\n%s\n' "$title" "$(tail -n 40 "$folder.log" | cut -c 1-300 | sed 's/^/        /')" ;;
        esac | tee -a "$scratch/$1/verdicts"
        chmod -R u+w "$folder" && rm -rf "$folder"
    done
}

# Each lane takes the next file that no other has claimed.
# A lane in the background does not get Ctrl-C. Its programs get a second to stop writing.
trap 'trap "" TERM; kill 0; sleep 1; exit 130' INT
while [ "$LANES" -gt 0 ]; do
    for name; do
        if mkdir "$scratch/$name" 2>/dev/null; then run_file "$name"; fi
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
