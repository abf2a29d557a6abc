#!/bin/sh
# Checks the allocator in MM as a grader will, says what it found, and copies it to HANDINDIR/TEAM-VERSION-mm.c. A
# failed check only warns: at a deadline, a flawed hand-in is better than none.
# shellcheck disable=SC2086 # The flags and the emulator are lists of words.
set -u
. tools/lib.sh
. tools/build/units.sh
. tools/grade/solutions.sh
RUN_SECS=100 # as in lib/attempt.c
make_scratch

name=${TEAM:-$(id -un)}-$VERSION-mm.c
copy=${HANDINDIR%/}/$name
case $name in */* | *[[:cntrl:]]*) die "TEAM and VERSION make a file name, so they cannot have a slash or a control character" ;; esac
[ -f "$MM" ] || die "$MM: no such allocator file"
[ -d "$HANDINDIR" ] || die "$HANDINDIR: no such folder (HANDINDIR)"

warnings=0
warn() {
    printf '%s\n' "Warning: $*" | printable >&2
    warnings=$((warnings + 1))
}

# The lines that a bundled allocator needs for a course whose mm.h differs from the classic one.
# Nothing in that header could tell a source file so.
course_lines() {
    if [ "$CMU_INTERFACE" = 1 ] && grep -q CMU_INTERFACE "$MM"; then echo '#define CMU_INTERFACE 1'; fi
    case " $COURSE_OWN_CFLAGS " in *' -DDRIVER '*) return ;; esac
    if [ "$HAS_TEAM" = 0 ] && grep -q NO_TEAM "$MM"; then echo '#define NO_TEAM'; fi
}

{ course_lines && if [ -n "$(wide_encoding_of "$MM")" ]; then plain_text "$MM"; else cat <"$MM"; fi; } >"$scratch/copy" || exit 2

# The course gets this one file. The messages are made to name the original.
mkdir "$scratch/alone"
alone=$scratch/alone/$(basename -- "$MM")
cp -- "$MM" "$alone"

# check COMMAND...
check() {
    "$@" >"$scratch/said" 2>&1
    status=$?
    FROM=$alone TO=$MM awk '!/^(Reading tracefile|Checking mm_malloc)/ {
        at = index($0, ENVIRON["FROM"])
        print at ? substr($0, 1, at - 1) ENVIRON["TO"] substr($0, at + length(ENVIRON["FROM"])) : $0
    }' "$scratch/said" | printable
    return $status
}

# A student may have edited the headers here. The grader has them as they were shipped.
headers=${COURSE_HEADERS:-tools/grade/shipped} header_flags=
for header in mm.h memlib.h; do
    [ -n "$COURSE_HEADERS" ] || cmp -s $header "$headers/$header" || header_flags="-iquote $headers"
done

# As our graders build it.
build() {
    sh tools/build/driver.sh "$scratch/mdriver" "$alone" MMFLAGS="$header_flags" HANDOUT=yes SKIP_RULES=yes 2>"$scratch/log" ||
        { cat "$scratch/log" && return 1; }
    brief_warnings <"$scratch/log"
}

# As a course does: with its own flags, and with no header that the file does not include.
compile_strictly() {
    mkdir "$scratch/strict"
    { printf '#line 1 %s\n' "$(c_quote "$MM")" && plain_text "$scratch/copy"; } >"$scratch/strict/mm.c"
    set -- -iquote "$headers"
    [ -n "$COURSE_HEADERS" ] || set -- "$@" -iquote . -iquote tools/build/include $COURSE_FLAGS -DCMU_INTERFACE="$CMU_INTERFACE"
    [ "$BITS" != 32 ] || set -- "$@" -m32
    eval "$MM_CC $COURSE_OWN_CFLAGS" '"$@"' ${MM_WIDTH_FLAGS:+$MM_WIDTH_FLAGS -idirafter tools/build/include} \
        -c -o '"$scratch/strict/mm.o" "$scratch/strict/mm.c"' 2>"$scratch/log" ||
        { grep -e 'error' "$scratch/log" | sed 5q && return 1; }
}

# No grader runs this, so it says nothing unless it finds a bug.
check_under_stress() {
    (check env MDRIVER_COMMAND=./mdriver $EMULATOR "$scratch/mdriver" --stress -a --total-secs $RUN_SECS) >"$scratch/stress" && return
    cat "$scratch/stress"
    warn "it fails \`./mdriver --stress\`. That changes no score, but it is a bug."
}

# Our graders have 8-byte pointers, but the course's may have 4. Only a plain build has that form too.
check_with_4_byte_pointers() {
    case $IS_HANDOUT,$POSSIBLE_FORMS in 0,ilp32*) ;; *) return 0 ;; esac
    sh tools/build/driver.sh "$scratch/plain" "$alone" MMFLAGS="$header_flags" SKIP_FORMS=%instrumented SKIP_RULES=yes 2>/dev/null || return 0
    failure=$($EMULATOR "$scratch/plain" --json --no-cause --total-secs $RUN_SECS ${TRACES:+-t "$TRACES"} 2>/dev/null |
        tool results get ilp32_failure 2>/dev/null)
    [ -z "$failure" ] || warn "$failure"
}

check_as_a_grader() {
    compile_strictly >&2 || warn "it does not compile with the course's own flags and headers. malloclab's build allows more."
    check env MM="$alone" MMFLAGS="$header_flags" MMSRCS= sh tools/grade/rules/rules.sh || warn "it breaks the lab's rules."
    check env MDRIVER_COMMAND=./mdriver $EMULATOR "$scratch/mdriver" -V --total-secs $RUN_SECS ${TRACES:+-t "$TRACES"} ||
        warn "it fails a trace."
    ! grep -Eq '^(Team Name:(your team|ateam)|Member 1 :(your name|Harry Bovik):.*)$' "$scratch/said" ||
        warn "\`team\` is still the starter's. Fill in your own name."
    [ "$status" -eq 0 ] || return 0
    check_with_4_byte_pointers
    check_under_stress
}

[ -z "$MMFLAGS" ] || warn "the course will build the file without your MMFLAGS, and so does this check."
if check build >&2; then
    check_as_a_grader
else
    warn "it does not compile alone, so the grader gives 0. The course gets only $MM: no edited header, and no other file${MMSRCS:+, such as $MMSRCS}."
fi

solution=$(solution_name "$MM")
[ -z "$solution" ] || warn "*** THIS IS NOT YOUR WORK. ***
  $MM is malloclab's bundled solution $solution. To hand it in breaks most courses' rules.
  Name your own file: make handin MM=mine.c"

tool results hand-in "$MM" "$copy" <"$scratch/copy" 2>"$scratch/log" || die "$(cat "$scratch/log")"
cat "$scratch/log"
printf 'Handed in %s as %s' "$MM" "$copy" | printable
if [ $warnings -eq 0 ]; then echo .; else echo ", with $warnings warning(s)."; fi
