#!/bin/sh
# Usage: run.sh KIT [NAME...]
# Runs tests/NAME_test.sh, or all of them, a few files at a time. In such a file every function
# named test_* is a test, and runs in a subshell of its own with tests/lib.sh.
set -u
. tools/lib.sh
kit=$1
shift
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

emulator=$(use_kit "$kit" && echo "$EMULATOR")
if [ -n "$emulator" ]; then
    has "${emulator%% *}" || die "This build needs ${emulator%% *} to run here. Install qemu-user."
    echo "Running under $emulator: all timings are emulated."
fi

run_file() {
    # shellcheck disable=SC2013 # Function names are single words.
    for test in $(sed -n 's/^\(test_[a-z0-9_]*\)() .*/\1/p' "tests/$1_test.sh"); do
        folder=$scratch/$1/$test
        mkdir "$folder"
        # Not in a condition, where the shell would ignore -e.
        sh -euc '. tests/lib.sh; . "tests/$0_test.sh"; "$4"' "$1" "$kit" "$scratch/$1" "$folder" "$test" \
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
