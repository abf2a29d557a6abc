#!/bin/sh
# Usage: package.sh handout|autolab|gradescope|install|uninstall,
#    or: package.sh dist RELEASE, or package.sh grader FOLDER
# Every package is put together in a scratch folder first. Takes COURSE, BITS, TRACES, ARGS, PREFIX and
# DESTDIR from the environment.
# shellcheck disable=SC2086 # The emulator is a list of words, or none.
set -eu
. tools/lib.sh
. tools/grade/solutions.sh
make_scratch
here=$PWD
umask 022
starter=variants/naive.c
[ "${CMU_INTERFACE:-0}" = 0 ] || starter=tools/package/handout/cmu_starter.c

# copy FOLDER PATH...: copies files and folders of the project to the same places under FOLDER.
copy() {
    to=$1
    shift
    for path; do
        mkdir -p "$to/$(dirname "$path")"
        cp -R "$path" "$to/$path"
    done
    chmod -R u+w,go+rX "$to"
}

# A package has its own copy of a course's folder.
packaged_course() {
    if [ -n "$COURSE_HEADERS" ]; then echo course; else echo "$COURSE"; fi
}

# packaged_makefile HANDOUT: prints the Makefile, with this make's settings as its defaults.
packaged_makefile() (
    eval "export $PACKAGED_SETTINGS"
    COURSE=$(packaged_course) HANDOUT=$1 awk '
        $1 ~ /^(COURSE|HANDOUT|BITS|CPPFLAGS|CFLAGS|LDFLAGS|LDLIBS)$/ && $2 ~ /^[?]?=$/ {
            value = ENVIRON[$1]
            gsub(/[$]/, "$$", value)
            gsub(/#/, "\\#", value)
            $0 = $1 " " $2 (value == "" ? "" : " " value)
        }
        { print }' Makefile
)

# lab FOLDER [HANDOUT]: all that builds a driver for this course, but no allocator and no traces.
lab() {
    copy "$1" LICENSE config.h mdriver.c mm.h memlib.[ch] fsecs.[ch] fcyc.[ch] clock.[ch] driver \
        tools/lib.sh tools/build tools/grade
    if [ -n "$COURSE_HEADERS" ]; then
        mkdir "$1/course"
        cp "$COURSE_HEADERS"/*.[ch] "$1/course"
        sed '/^#define TRACEDIR/d' "$COURSE_HEADERS/course_settings.h" >"$1/course/course_settings.h"
    fi
    packaged_makefile "${2:-}" >"$1/Makefile"
    cp mm.h memlib.h "$1/tools/grade/shipped"
    rm -r "$1/tools/grade/platforms" "$1/tools/grade/class.sh"
}

# with_our_header FILE: prints one of our allocators with our mm.h inside. A course's own may not suit it.
with_our_header() {
    sed '/^#include "mm.h"/ {
        r mm.h
        d
    }' "$1"
}

# Has the driver choose the traces, as in any run, and sets $from to their folder. A package with traces
# that it cannot read would fail every student.
find_traces() {
    with_our_header $starter >"$scratch/starter.c"
    sh tools/build/driver.sh "$scratch/mdriver" "$scratch/starter.c" SKIP_FORMS=% SKIP_RULES=yes 2>"$scratch/log" || die "$(cat "$scratch/log")"
    $EMULATOR "$scratch/mdriver" --json --strict --no-cause ${TRACES:+-t "$TRACES"} >"$scratch/json" 2>"$scratch/log" ||
        [ $? -eq 1 ] || die "$(cat "$scratch/log")"
    from=$(tool results get trace_dir <"$scratch/json")
    tool results get 'traces.*.path' <"$scratch/json" >"$scratch/scored"
    for path in "$from"*.[rR][eE][pP]; do [ ! -f "$path" ] || printf '%s\n' "$path"; done |
        grep -vxF -f "$scratch/scored" >"$scratch/unscored" || true
}

has_bundled_traces() {
    [ "$(CDPATH='' cd -- "$from" && pwd -P)" = "$(cd traces && pwd -P)" ]
}

# Says what the package will not score, though its maker may think so.
warn_of_traces() {
    missing=$(tool results get 'missing_traces.*' <"$scratch/json" | paste -s -d ' ' -)
    [ -z "$missing" ] || printf '%s\n' "Warning: these traces are on the course's list but not in $from, so they are not scored: $missing"
    [ -z "$COURSE_HEADERS" ] || tool results get 'warnings.*' <"$scratch/json" | sed -n "/another score/s/^/Warning: /p"
    if has_bundled_traces; then
        [ -z "$COURSE_HEADERS" ] || echo "Warning: the course's folder lacks its traces, so the bundled ones are scored."
    elif [ -s "$scratch/unscored" ]; then
        printf '%s\n' "Warning: these traces in $from are not on the course's list, so they are not scored: $(sed 's|.*/||' "$scratch/unscored" | paste -s -d ' ' -)" \
            "  To score one, add it to DEFAULT_TRACEFILES in config.h."
    fi
}

# copy_traces FOLDER: those that are scored, and under a built-in course the others too, for practice.
copy_traces() {
    { cat "$scratch/scored" && { [ -n "$COURSE_HEADERS" ] || cat "$scratch/unscored"; }; } | while IFS= read -r path; do
        to=$1/${path#"$from"}
        mkdir -p "$(dirname -- "$to")"
        cat <"$path" >"$to"
    done
}

# lab_with_traces FOLDER: for the student's handout and the graders.
lab_with_traces() {
    lab "$1" yes
    find_traces
    warn_of_traces >&2
    copy_traces "$1/traces"
}

# archive OUT FOLDER [FILTER]: packs a folder of the scratch folder.
archive() {
    mkdir -p "$(dirname "$1")"
    COPYFILE_DISABLE=1 tar -cf "$scratch/archive" -C "$scratch" "$2"
    ${3:-cat} <"$scratch/archive" >"$scratch/filtered"
    write_whole "$1" <"$scratch/filtered"
    echo "Wrote $1"
}

# with_objects FOLDER: adds the driver's objects, so that only the course and the allocator are left to compile.
with_objects() {
    copy "$1" "$BUILD/flags" "$BUILD/objects" "$BUILD"/*.[cod] "$BUILD/driver" "$BUILD/tools/build" "$BUILD/tools/grade"
    find "$1" -type f -exec touch -r "$1/Makefile" {} + # Equal times: nothing is out of date.
}

# The allocator by which a grader tells its own faults from a student's. mm.c may be someone's work by now.
good_allocator() {
    good=variants/slab.c
    [ "$(solution_name mm.c)" != mm.c ] || good=mm.c
    with_our_header $good
}

# A starter never wins over a student's other files. Those in a course's folder count as starters too.
list_starters() {
    tool results code $starter
    [ -z "$COURSE_HEADERS" ] || for file in "$COURSE"/mm*.c; do [ ! -f "$file" ] || tool results code "$file"; done | grep -vx 0 || true
}

with_references() {
    mkdir "$1/reference"
    good_allocator | gzip -n >"$1/reference/good.c.gz"
    list_starters >"$1/reference/starters"
    printf '%s\n' "$ARGS" >"$1/reference/args"
}

# grader FOLDER: for `make grade`. It runs on this machine.
grader() {
    lab_with_traces "$1"
    with_references "$1"
    with_objects "$1"
}

# bundle FOLDER: a grader for a platform. A copy of it has passed a good allocator here.
bundle() {
    lab_with_traces "$1"
    with_references "$1"
    cp -R "$1" "$scratch/proof"
    with_objects "$scratch/proof"
    SAME_SETTINGS=$(grader_settings) sh "$scratch/proof/tools/grade/grade.sh" prove
}

# For clangd: the flags of this course too.
editor_flags() {
    cat compile_flags.txt
    if [ -n "$COURSE_HEADERS" ]; then printf '%s\n' -DCOURSE_FOLDER -Icourse; else echo "$COURSE_FLAGS"; fi
    [ "$CMU_INTERFACE" = 0 ] || echo -DCMU_INTERFACE
    for flag in $COURSE_MM_FLAGS; do
        case $flag in -D*) echo "$flag" ;; esac
    done
}

handout() {
    top=$scratch/malloclab-handout
    lab_with_traces "$top"
    mv "$top/driver" "$top/tools"
    (cd "$top/tools/grade" && rm grade.sh grader.c fingerprint.sh &&
        cd lib && rm attempt.[ch] class.[ch] grade.[ch] gradebook.[ch] jobs.[ch] platforms.[ch])
    cp $starter "$top/mm.c"
    cp .gitattributes .gitignore "$top"
    editor_flags >"$top/compile_flags.txt"
    cp tools/package/handout/README.md "$top"
    $EMULATOR "$scratch/mdriver" --course | sed 's/^/    /' >"$scratch/rules"
    cp docs/debugging.md "$top/DEBUGGING.md"
    interface=classic
    [ "$CMU_INTERFACE" = 0 ] || interface=cmu
    sed -e "s/^@$interface //" -e '/^@[a-z]* /d' -e "/^@course$/ r $scratch/rules" -e '/^@course$/ d' \
        tools/package/handout/ASSIGNMENT.md >"$top/ASSIGNMENT.md"
    archive build/malloclab-handout.tar malloclab-handout
}

autolab() {
    bundle "$scratch/malloclab-grader"
    archive build/autolab/autograde.tar malloclab-grader
    write_whole build/autolab/autograde-Makefile <tools/grade/platforms/autograde-Makefile
    echo "Wrote build/autolab/autograde-Makefile"
}

gradescope() {
    bundle "$scratch/malloclab-grader"
    cp tools/grade/platforms/setup.sh tools/grade/platforms/run_autograder "$scratch"
    cd "$scratch"
    chmod 755 setup.sh run_autograder
    find setup.sh run_autograder malloclab-grader -type f | sort |
        $EMULATOR "$here/$BUILD/tools/package/zip" "$here/build/gradescope.zip"
    echo "Wrote build/gradescope.zip"
}

dist() {
    copy "$scratch/malloclab-$1" Makefile README.md CHANGELOG.md LICENSE config.h mdriver.c mm.[ch] memlib.[ch] \
        fsecs.[ch] fcyc.[ch] clock.[ch] driver docs tests tools traces variants \
        compile_flags.txt .ci .shellcheckrc .clang-format .clang-tidy .gitattributes .gitignore
    archive "build/malloclab-$1.tar.gz" "malloclab-$1" 'gzip -n'
}

prefix=$DESTDIR${PREFIX:-/usr/local}

# The user's own checkout or script may have the same name. An installed copy has no README.
require_ours() {
    [ ! -e "$prefix/bin/malloclab" ] || grep -qs '^# Usage: malloclab ' "$prefix/bin/malloclab" ||
        die "$prefix/bin/malloclab: will not remove this file, because \`make install\` has not written it"
    top_folder=$prefix/lib/malloclab
    [ ! -e "$top_folder" ] || { [ -f "$top_folder/tools/lib.sh" ] && [ ! -e "$top_folder/README.md" ]; } ||
        die "$top_folder: will not remove this folder, because \`make install\` has not written it"
}

uninstall() {
    require_ours
    rm -rf "$prefix/bin/malloclab" "$prefix/lib/malloclab"
}

install() {
    top=$scratch/malloclab
    lab "$top"
    copy "$top" mm.c traces # all of them, as the command serves any course
    find_traces
    has_bundled_traces || copy_traces "$top/traces-$(packaged_course)"
    with_objects "$top"
    mkdir -p "$prefix/bin" "$prefix/lib"
    uninstall
    cp -Rp "$top" "$prefix/lib/malloclab"
    write_whole "$prefix/bin/malloclab" <tools/package/malloclab
    chmod 755 "$prefix/bin/malloclab"
    printf '%s\n' "Installed $prefix/bin/malloclab"
}

"$@"
