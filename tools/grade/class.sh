#!/bin/sh
# Grades every person in the folder or archive MMS with a grader's bundle. Takes TRACES, CSV and
# FEEDBACK from the environment too, and from make's -j how many to grade at once.
set -u
. tools/lib.sh
. tools/grade/solutions.sh

real_path() {
    if [ -d "$1" ]; then
        (CDPATH='' cd -- "$1" && pwd -P)
    else
        printf '%s/%s\n' "$(real_path "$(dirname -- "$1")")" "$(basename -- "$1")"
    fi
}

[ -e "$MMS" ] || die "${MMS:+$MMS: no such folder or zip file. }Use: make grade MMS=FOLDER_OR_ZIP [TRACES=DIR] [CSV=OUT] [FEEDBACK=DIR]"
same_make prepare >/dev/null || exit
class=$(real_path "$MMS")
csv='' feedback=''
if [ -n "$CSV" ]; then
    tool results writable "$CSV" || exit
    csv=$(real_path "$CSV")
    [ "$csv" != "$class" ] || die "$CSV: will not write over the submissions"
fi
if [ -n "$FEEDBACK" ]; then
    mkdir -p -- "$FEEDBACK" && [ -w "$FEEDBACK" ] || die "$FEEDBACK: cannot write"
    feedback=$(real_path "$FEEDBACK")
    [ "$feedback" != "$class" ] || die "$FEEDBACK: the feedback needs a folder of its own"
fi

make_scratch
rows=$scratch/rows
mkdir "$rows"
tool results roster "$class" "$rows" "$csv" "$feedback" || exit
total=0
while [ -f "$rows/$((total + 1))/label" ]; do total=$((total + 1)); done
[ $total -gt 0 ] || die "$MMS: there are no students in it"

# A grader has its own copy of a course's folder.
grader_settings="$SAME_SETTINGS HANDOUT=yes${COURSE_HEADERS:+ COURSE=course}"

# A verdict is kept under the checksums of the grader and of the file. So a second run goes on where
# the first stopped, and two people with the same file get the same grade.
sh tools/package/package.sh grader "$scratch/grader" || exit
kept=build/grades/$({
    cat "$BUILD/flags" "$COURSE_BUILD/config.mk"
    cd "$scratch/grader" && find . -path ./build -prune -o -type f -exec cksum {} + | sort
} | cksum | tr ' ' -)
mkdir -p "$kept" || exit 2

# grade_row ROW GRADER
grade_row() {
    cksum <"$1/mm.c" >"$1/checksum"
    solution_name "$1/mm.c" >"$1/solution"
    verdict=$kept/$(tr ' ' - <"$1/checksum")
    if ! cmp -s "$1/mm.c" "$verdict/mm.c"; then
        mkdir "$1/verdict"
        SAME_SETTINGS=$grader_settings sh "$2/tools/grade/grade.sh" folder "$1/mm.c" "$1/verdict" && [ ! -s "$1/verdict/trouble" ] || {
            printf '%s\n' "$(cat "$1/file") could not be graded. $(cat "$1/verdict/trouble" 2>/dev/null)" >"$1/problem"
            return
        }
        # The first to finish decides, and a verdict is kept whole or not at all.
        if [ ! -e "$verdict" ] && cp -R "$1/verdict" "$verdict.$$-${1##*/}"; then
            [ -e "$verdict" ] || mv "$verdict.$$-${1##*/}" "$verdict"
        fi
        cmp -s "$1/mm.c" "$verdict/mm.c" || verdict=$1/verdict
    fi
    for part in result.json zero feedback; do [ ! -f "$verdict/$part" ] || cp "$verdict/$part" "$1"; done
}

write_feedback() {
    for part in problem doubt note; do [ ! -s "$1/$part" ] || printf '%s\n' "$(cat "$1/$part")"; done
    [ ! -f "$1/feedback" ] || cat "$1/feedback"
}

# Each lane takes the next row that no other has claimed.
lane() {
    cp -Rp "$scratch/grader" "$scratch/grader-$1" || return
    number=0
    while number=$((number + 1)) && [ $number -le $total ] && [ -d "$rows" ]; do
        row=$rows/$number
        mkdir "$row/claimed" 2>/dev/null || continue
        [ -s "$row/problem" ] || grade_row "$row" "$scratch/grader-$1"
        [ -z "$feedback" ] || write_feedback "$row" | write_whole "$feedback/$(tr / _ <"$row/label" | cut -c 1-200).txt" || return
        tool grades "$rows" $number $total && : >"$row/done" || return
    done
}

lanes=$(printf '%s\n' "${MAKEFLAGS:-}" | sed -n 's/ -- .*//; s/^.*-j *\([0-9][0-9]*\).*/\1/p')
while [ "${lanes:-1}" -gt 1 ]; do
    lane "$lanes" &
    lanes=$((lanes - 1))
done
lane 1
wait
set -- "$rows"/*/done
[ $# -eq $total ] && [ -f "$1" ] || die "Grading did not finish.${CSV:+ $CSV is as it was.} The same command goes on from here."
summary=$(tool grades "$rows" "$CSV") || exit
printf '%s\n' "Graded $total students.${CSV:+ Wrote $CSV.}${FEEDBACK:+ The feedback is in $FEEDBACK.}" "$summary"
