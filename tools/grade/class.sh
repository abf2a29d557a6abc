#!/bin/sh
# For `make grade`: makes a grader's bundle, and has it grade the folder, archive or C file MMS. Takes TRACES,
# CSV, FEEDBACK, LAYOUT, CHARSET, UNCONFINED, ARGS and JOBS from the environment too.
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

[ -e "$MMS" ] || die "${MMS:+$MMS: no such file or folder. }Use: make grade MMS=FOLDER_OR_ZIP [TRACES=DIR] [CSV=OUT] [FEEDBACK=DIR]"
case ${UNCONFINED:-} in '' | 0 | 1) ;; *) die "UNCONFINED=$UNCONFINED: it must be 1, or left out" ;; esac
[ -z "${CHARSET:-}" ] || iconv -f "$CHARSET" -t UTF-8 </dev/null 2>/dev/null ||
    die "CHARSET=$CHARSET: this machine's iconv does not know that. \`iconv -l\` lists the names."

echo 'Building the grader...'
same_make prepare >/dev/null || die "The grader did not build, so nothing was graded."
gap=$(tool confine) || [ "${UNCONFINED:-}" = 1 ] || die "Nothing was graded, because a submission cannot be confined on this system: $gap.
A submission could read or change your files. Grade in a throwaway container or virtual machine, and add UNCONFINED=1 there."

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
    printf '%s\n' "$gap"
    cat "$BUILD/flags" "$COURSE_BUILD/config.mk"
    cd "$scratch/grader" && find . -path ./build -prune -o -type f -exec cksum {} + | sort
} | cksum | tr ' ' -)
mkdir -p "$kept" || exit 2

# What the compiler makes of each bundled solution, for the bundled_solution column.
if [ ! -s "$kept/solutions" ]; then
    for file in mm.c variants/*.c; do
        MM=$file sh tools/grade/fingerprint.sh | xargs >"$scratch/print-${file##*/}" &
    done
    wait
    cat "$scratch"/print-* | grep ' ' | write_whole "$kept/solutions"
fi
cp "$kept/solutions" "$scratch/grader/reference" || exit 2

printf 'Reading %s...\n' "$MMS" | printable
SAME_SETTINGS=$(grader_settings)
run_stoppably sh "$scratch/grader/tools/grade/grade.sh" class "$class" "$kept" "$csv" "$feedback" "${JOBS:-$(jobs_of_make)}" ||
    die "Grading did not finish.${CSV:+ $CSV is as it was.} The next run goes on from here."
