#!/bin/sh
# Usage: grade.sh autolab|gradescope SUBMISSION, grade.sh prove, or grade.sh class ...
# Builds the driver and the grader of a bundle, and starts that: see grader.c.
set -u
case $1 in autolab | gradescope) case $2 in /*) ;; *) set -- "$1" "$PWD/$2" ;; esac ;; esac
cd "$(dirname -- "$0")/../.." || exit 2
. tools/lib.sh
[ -d reference ] || die "$0: this is for a grader's bundle. Use \`make grade\` here."
make_scratch

# The compiler's files go where ours do, so that none is left behind.
export TMPDIR="$scratch" MDRIVER_COMMAND=./mdriver
if ! same_make prepare >/dev/null || ! load_settings MM=mm.c; then
    case $1 in autolab) ;; *) die 'The grader did not build.' ;; esac
    echo "The grader did not build, which is no fault of the student's. Tell the course staff."
    echo '{"scores": {"Autograded Score": 0}, "scoreboard": [0, 0, 0, 0]}'
    exit 0
fi
# shellcheck disable=SC2086 # The emulator is a list of words, or none.
run_stoppably $EMULATOR "$BUILD/tools/grade/grader" "$scratch" "$@"
