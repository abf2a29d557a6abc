#!/bin/sh
# Usage: grade.sh autolab|gradescope SUBMISSION_FOLDER
# Grades the mm.c in a folder, and prints the result in the platform's form. Whatever the submission
# does, there is a result, within Autolab's default of 180 seconds.
set -u
platform=$1
submission=$(CDPATH='' cd -- "$2" 2>/dev/null && pwd) || submission=$2
cd "$(dirname -- "$0")/../.." || exit 2
# shellcheck source=tools/lib.sh
. tools/lib.sh
# shellcheck source=tools/grade/trial.sh
. tools/grade/trial.sh
RUN_SECS=110
make_scratch
here=$PWD

# Prints the path of the submitted mm.c. It may have come inside a folder.
find_submission() {
    if [ -f "$submission/mm.c" ]; then
        printf '%s\n' "$submission/mm.c"
        return
    fi
    find "$submission" -type f -name mm.c >"$scratch/found" 2>/dev/null
    [ "$(($(wc -l <"$scratch/found")))" -eq 1 ] && cat "$scratch/found"
}

explain_missing() {
    echo "No file named mm.c was submitted, or several were. Submit one file, with exactly that name."
    find "$submission" -path "$here" -prune -o -type f -name '*.[cC]*' -print 2>/dev/null |
        sed 's|.*/|Found instead: |; 10q'
}

# Tells the student what happened on standard output. What the tools and the allocator print goes to
# standard error. Leaves result.json only if the traces were run.
grade() {
    file=$(find_submission) || { explain_missing && return; }
    kit=$(quiet_make kit) || { echo "The grader did not build. Tell the course staff." && return; }
    cp "$file" mm.c
    if ! limited_build "$kit" tools/build/link.sh "$scratch/mdriver" mm.c '' >&2; then
        echo "mm.c does not compile, so it scores 0. The compiler's messages follow."
    elif ! limited_build "$kit" tools/grade/rules/rules.sh mm.c '' >"$scratch/rules"; then
        sed 40q "$scratch/rules"
        echo "An allocator that breaks a rule scores 0. \`make rules\` makes the same check."
    else
        MDRIVER_COMMAND=./mdriver limited_run "$kit" "$scratch" $RUN_SECS -V -A -t traces >"$scratch/run"
        if [ -f "$scratch/result.json" ]; then
            sed '$d' "$scratch/run"
        else
            echo "The allocator ended or stalled the driver itself, so it scores 0."
        fi
    fi
    rm -f mm.c
}

# Plain ASCII is valid in any encoding. The bar keeps a line of the allocator's from passing for ours.
readable() {
    tr -c '\n -~' '[?*]' <"$1" | awk -v prefix="$2" '{ print prefix $0 }'
}

grade >"$scratch/summary" 2>"$scratch/output"
{
    readable "$scratch/summary" ''
    [ ! -s "$scratch/output" ] || printf '\nMessages from the compiler, the driver and the allocator:\n'
    readable "$scratch/output" '| '
} >"$scratch/feedback"

if [ "$platform" = gradescope ]; then
    # shellcheck source=/dev/null
    kit=$(quiet_make kit) && . "$kit/settings.sh" &&
        results gradescope "$scratch/result.json" "$scratch/feedback"
else
    cat "$scratch/feedback"
    if [ -f "$scratch/result.json" ]; then
        tail -n 1 "$scratch/run"
    else
        echo '{"scores": {"Autograded Score": 0}, "scoreboard": [0, 0, 0, 0]}'
    fi
fi
