#!/bin/sh
# Checks the allocator in MM, says what it found, and copies it to HANDINDIR/TEAM-VERSION-mm.c. A
# failed check only warns: at a deadline, a flawed hand-in is better than none.
set -u
. tools/lib.sh
. tools/grade/solutions.sh
make_scratch

name=${TEAM:-$(id -un)}-$VERSION-mm.c
copy=${HANDINDIR%/}/$name
case $name in */*) die "TEAM and VERSION make a file name, so they cannot have a slash" ;; esac
[ -f "$MM" ] || die "$MM: no such allocator file"
[ -d "$HANDINDIR" ] || die "$HANDINDIR: no such folder (HANDINDIR)"

warnings=0
warn() {
    printf '%s\n' "Warning: $*" >&2
    warnings=$((warnings + 1))
}

{
    # This course's mm.h differs from the classic one, and has nothing that a source file could tell it by.
    if [ "$CMU_INTERFACE" = 1 ] && grep -q CMU_INTERFACE "$MM"; then
        echo '#define CMU_INTERFACE 1'
    elif [ "$HAS_TEAM" = 0 ] && grep -q NO_TEAM "$MM"; then
        case " $COURSE_MM_FLAGS " in *' -DDRIVER '*) ;; *) echo '#define NO_TEAM' ;; esac
    fi
    cat <"$MM"
} >"$scratch/copy" || exit 2

# The course gets this one file. The messages are made to name the original.
mkdir "$scratch/alone"
alone=$scratch/alone/$(basename -- "$MM")
cp -- "$MM" "$alone"
check() {
    "$@" >"$scratch/said" 2>&1
    status=$?
    FROM=$alone TO=$MM awk '!/^(Reading tracefile|Checking mm_malloc)/ {
        at = index($0, ENVIRON["FROM"])
        print at ? substr($0, 1, at - 1) ENVIRON["TO"] substr($0, at + length(ENVIRON["FROM"])) : $0
    }' "$scratch/said"
    return $status
}

[ -z "$MMFLAGS" ] || warn "the course will build the file without your MMFLAGS, and so does this check."
if check sh tools/build/driver.sh "$scratch/mdriver" "$alone" >&2; then
    check env MM="$alone" MMFLAGS= MMSRCS= sh tools/grade/rules/rules.sh || warn "it breaks the lab's rules."
    # shellcheck disable=SC2086 # The emulator is a list of words, or none.
    check env MDRIVER_COMMAND=./mdriver $EMULATOR "$scratch/mdriver" -V --total-secs 300 -t "${TRACES:-traces}" ||
        warn "it fails a trace."
else
    warn "it does not compile alone. The course gets only $MM, and no other file${MMSRCS:+, such as $MMSRCS}."
fi

solution=$(solution_name "$MM")
[ -z "$solution" ] || warn "*** THIS IS NOT YOUR WORK. ***
  $MM is malloclab's bundled solution $solution. To hand it in breaks most courses' rules.
  Name your own file: make handin MM=mine.c"

if [ -f "$copy" ] && ! cmp -s "$scratch/copy" "$copy"; then
    number=1
    while [ -e "$copy.~$number~" ]; do number=$((number + 1)); done
    write_whole "$copy.~$number~" <"$copy"
    printf '%s\n' "The earlier hand-in is kept as $copy.~$number~"
fi
write_whole "$copy" <"$scratch/copy"
printf 'Handed in %s as %s' "$MM" "$copy"
if [ $warnings -eq 0 ]; then echo .; else echo ", with $warnings warning(s)."; fi
