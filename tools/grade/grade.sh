#!/bin/sh
# Usage: grade.sh autolab|gradescope SUBMISSION, grade.sh prove, or grade.sh class ...
# Builds the driver and the grader of a bundle, and starts that: see grader.c.
set -u
case $1 in autolab | gradescope) case $2 in /*) ;; *) set -- "$1" "$PWD/$2" ;; esac ;; esac
cd "$(dirname -- "$0")/../.." || exit 2
. tools/lib.sh
[ -d reference ] || die "$0: this is for a grader's bundle. Use \`make grade\` here."
make_scratch

# By the clock, the platforms wait 180 and 600 seconds. Some of that has passed before this script starts.
case $1 in autolab) deadline=170 ;; *) deadline=570 ;; esac
deadline=$(($(date +%s) + deadline))

secs_left() {
    echo $((deadline - $(date +%s)))
}

# Only Autolab builds the driver for each submission. If that takes too long, there must still be a result.
prepare_in_time() {
    same_make prepare >/dev/null 2>"$scratch/log" &
    while kill -0 $! 2>/dev/null; do
        [ "$(secs_left)" -gt 0 ] || return
        sleep 1
    done
    cat "$scratch/log" >&2
    wait $!
}

# The compiler's files go where ours do, so that none is left behind.
export TMPDIR="$scratch" MDRIVER_COMMAND=./mdriver
if [ "$1" != autolab ]; then
    same_make prepare >/dev/null && load_settings MM=mm.c || die 'The grader did not build.'
elif ! prepare_in_time || ! load_settings MM=mm.c; then
    echo "The grader did not build, which is no fault of the student's. Submit again, and tell the course staff if this stays."
    echo '{"scores": {"Autograded Score": 0}, "scoreboard": [0, 0, 0, 0]}'
    exit 0
fi
case $1 in autolab | gradescope) set -- "$1" "$2" "$(secs_left)" ;; esac
# shellcheck disable=SC2086 # The emulator is a list of words, or none.
run_stoppably $EMULATOR "$BUILD/tools/grade/grader" "$scratch" "$@"
