#!/bin/sh
# For `make grade`: makes a grader's bundle, and has it grade the folder or archive MMS. Takes TRACES, CSV,
# FEEDBACK, LAYOUT, ARGS and JOBS from the environment too.
set -u
. tools/lib.sh

real_path() {
    if [ -d "$1" ]; then
        (CDPATH='' cd -- "$1" && pwd -P)
    else
        printf '%s/%s\n' "$(real_path "$(dirname -- "$1")")" "$(basename -- "$1")"
    fi
}

# The number of make's -j. GNU Make before 4.2 does not pass it on, and 0 then asks for one on each processor.
jobs_of_make() {
    printf '%s\n' " ${MAKEFLAGS:-} " | sed -n 's/ -- .*/ /; s/^.* -j\([0-9]*\) .*/0\1/p' | grep . || echo 1
}

[ -e "$MMS" ] || die "${MMS:+$MMS: no such folder or zip file. }Use: make grade MMS=FOLDER_OR_ZIP [TRACES=DIR] [CSV=OUT] [FEEDBACK=DIR]"
same_make prepare >/dev/null || die "The grader did not build, so nothing was graded."
class=$(real_path "$MMS")
csv='' feedback=''
if [ -n "$CSV" ]; then
    [ -d "$(dirname -- "$CSV")" ] || die "$CSV: cannot write: there is no such folder"
    csv=$(real_path "$CSV")
    [ "$csv" != "$class" ] || die "$CSV: will not write over the submissions"
fi
if [ -n "$FEEDBACK" ]; then
    mkdir -p -- "$FEEDBACK" && [ -w "$FEEDBACK" ] || die "$FEEDBACK: cannot write"
    feedback=$(real_path "$FEEDBACK")
    [ "$feedback" != "$class" ] || die "$FEEDBACK: the feedback needs a folder of its own"
fi

make_scratch
export TMPDIR="$scratch"
sh tools/package/package.sh grader "$scratch/grader" || die "The grader does not work, so nothing was graded."

# A grade is kept under the checksums of the grader and of the file, so a second run goes on where the first stopped.
kept=$PWD/build/grades/$({
    cat "$BUILD/flags" "$COURSE_BUILD/config.mk"
    cd "$scratch/grader" && find . -path ./build -prune -o -type f -exec cksum {} + | sort
} | cksum | tr ' ' -)
mkdir -p "$kept" || exit 2

SAME_SETTINGS=$(grader_settings)
run_stoppably sh "$scratch/grader/tools/grade/grade.sh" class "$class" "$kept" "$csv" "$feedback" "${JOBS:-$(jobs_of_make)}" ||
    die "Grading did not finish.${CSV:+ $CSV is as it was.} The same command goes on from here."
