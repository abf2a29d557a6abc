#!/bin/sh
# Usage: class.sh KIT
# Grades every student in the folder MMS with a grader's bundle, one after another, so that nothing runs
# beside a timing. Takes TRACES, CSV and FEEDBACK from the environment too.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
# shellcheck source=tools/grade/solutions.sh
. tools/grade/solutions.sh
kit=$1
# shellcheck source=/dev/null
. "$kit/settings.sh"

real_path() {
    if [ -d "$1" ]; then
        (CDPATH='' cd -- "$1" && pwd -P)
    else
        printf '%s/%s\n' "$(real_path "$(dirname -- "$1")")" "$(basename -- "$1")"
    fi
}

[ -d "$MMS" ] || die "${MMS:+$MMS: not a folder. }Use: make grade MMS=FOLDER [TRACES=DIR] [CSV=OUT] [FEEDBACK=DIR]"
class=$(real_path "$MMS")
csv='' feedback=''
if [ -n "$CSV" ]; then
    results writable "$CSV" || exit
    csv=$(real_path "$CSV")
fi
if [ -n "$FEEDBACK" ]; then
    mkdir -p -- "$FEEDBACK" && [ -w "$FEEDBACK" ] || die "$FEEDBACK: cannot write"
    feedback=$(real_path "$FEEDBACK")
    [ "$feedback" != "$class" ] || die "$FEEDBACK: the feedback needs a folder of its own"
fi

set --
for path in "$class"/* "$class"/.[!.]* "$class"/..?*; do
    [ -e "$path" ] || [ -L "$path" ] || continue
    case $path in
    "$csv" | "$feedback" | "$class"/__MACOSX | "$class"/.DS_Store | "$class"/._* | "$class"/.git*)
        printf '%s\n' "Not a student: ${path##*/}" >&2
        ;;
    *) set -- "$@" "$path" ;;
    esac
done
[ $# -gt 0 ] || die "$MMS: the folder has no students"

make_scratch
grader=$scratch/malloclab-grader
sh tools/package/package.sh "$kit" grader "$grader" || exit

number=0
for path; do
    number=$((number + 1))
    row=$scratch/$number
    mkdir "$row"
    sh "$grader/tools/grade/grade.sh" folder "$path" "$row" ||
        echo 'Grading did not finish.' | tee "$row/feedback" >"$row/problem"
    if [ -s "$row/mm.c" ]; then
        cksum <"$row/mm.c" >"$row/checksum"
        solution_name "$row/mm.c" >"$row/solution"
    fi
    [ -z "$feedback" ] || write_whole "$feedback/${path##*/}.txt" <"$row/feedback"
    # The row counts from here. The CSV is whole after each one, so an interrupt loses none.
    printf '%s\n' "${path##*/}" >"$row/label"
    results class "$scratch" $# "$CSV" || exit
done
printf '%s\n' "Graded $# students.${CSV:+ Wrote $CSV.}${FEEDBACK:+ The feedback is in $FEEDBACK.}"
