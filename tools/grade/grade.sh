#!/bin/sh
# Usage: grade.sh autolab|gradescope SUBMISSION, or grade.sh folder SUBMISSION OUT
# Grades one submission, inside a grader's bundle. Prints the result in the platform's form, or leaves
# it in the folder OUT for class.sh. Whatever the submission does, there is a result, within Autolab's
# default of 180 seconds.
set -u
case $2 in /*) submission=$2 ;; *) submission=$PWD/$2 ;; esac
cd "$(dirname -- "$0")/../.." || exit 2
. tools/lib.sh
. tools/grade/trial.sh
[ ! -f mm.c ] || [ -f .grading ] || die "$0: this is for a grader's bundle. Use \`make grade\` here."
make_scratch
rm -f mm.c
is_built='' reason='' trouble=''
# shellcheck disable=SC2034 # for trial.sh
[ "$1" != folder ] || WALL_FACTOR=10 # No platform is waiting, and the machine may be busy.

# Tells the student what happened on standard output. What the tools and the allocator print goes to
# standard error. Leaves result.json if the traces were run, and else sets $reason; and also
# $trouble, if that may be no fault of the student's.
grade() {
    same_make prepare >/dev/null && load_settings MM=mm.c ||
        { reason='The grader did not build. Tell the course staff.' trouble=yes && return; }
    is_built=yes
    : >.grading
    found=$scratch/found
    mkdir "$found" && tool results find "$submission" "$found" || { reason='The submission cannot be read.' trouble=yes && return; }
    [ ! -s "$found/problem" ] || { reason=$(cat "$found/problem") && return; }
    cp "$found/mm.c" mm.c || { reason='The submission cannot be copied.' trouble=yes && return; }
    taken=$(cat "$found/file") note=$(cat "$found/note")
    [ "$taken" = mm.c ] && [ -z "$note" ] || printf '%s\n' "${note:-Grading $taken as mm.c.}"

    if ! limited_build tools/build/driver.sh "$scratch/mdriver" mm.c SKIP_RULES=yes >&2; then
        reason="mm.c does not compile, so it scores 0: $(first_error "$scratch/output")"
    elif ! FOR_GRADE=1 limited_build tools/grade/rules/rules.sh >"$scratch/rules"; then
        sed '1d; 40q' "$scratch/rules"
        reason="$(sed 1q "$scratch/rules"). That scores 0. \`make rules\` makes the same check."
    else
        MDRIVER_COMMAND=./mdriver limited_run "$scratch" $GRADER_SECS -V -A --waste -t traces >"$scratch/run"
        [ -f "$scratch/result.json" ] || { reason='The allocator ended or stopped the driver itself, so it scores 0.' trouble=yes && return; }
        sed '$d; /^Waste in .*, at the peak/,/^$/d' "$scratch/run" # The ranking says enough of a valid trace.
    fi
}

# Plain ASCII is valid in any encoding. The bar keeps a line of the allocator's from passing for ours.
readable() {
    tr -c '\n -~' '[?*]' | cut -c 1-1000 | sed "s/^/$1/"
}

grade >"$scratch/summary" 2>"$scratch/output"
[ -z "$reason" ] || ! grep -Eqs 'No space left|Cannot allocate|Killed signal|Cannot fork|compiler did not finish' "$scratch/output" "$scratch/rules" || trouble=yes
{
    { [ -z "$reason" ] || printf '%s\n' "$reason"; } | cat - "$scratch/summary" | readable ''
    [ ! -s "$scratch/output" ] || printf '\nMessages from the compiler, the driver and the allocator:\n'
    { cat "$scratch/output" && echo; } | sed '${/^$/d;}' | readable '| '
} >"$scratch/feedback"

case $1 in
gradescope) [ -n "$is_built" ] && tool gradescope "$scratch/result.json" "$scratch/feedback" ;;
autolab)
    cat "$scratch/feedback"
    if [ -f "$scratch/result.json" ]; then
        tail -n 1 "$scratch/run"
    else
        echo '{"scores": {"Autograded Score": 0}, "scoreboard": [0, 0, 0, 0]}'
    fi
    ;;
folder)
    [ -z "$trouble" ] || printf '%s\n' "$reason" | sed 's/, so it scores 0//' >"$3/trouble"
    printf '%s' "$reason" >"$3/zero" && cp "$scratch/feedback" "$submission" "$3" &&
        { [ ! -f "$scratch/result.json" ] || cp "$scratch/result.json" "$3"; }
    ;;
esac
status=$?
rm -f mm.c .grading
exit $status
