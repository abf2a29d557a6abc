#!/bin/sh
# Usage: handin.sh KIT
# Checks the allocator in MM, says what it found, and copies it to HANDINDIR/TEAM-VERSION-mm.c. A
# failed check only warns: at a deadline, a flawed hand-in is better than none.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
kit=$1
# shellcheck source=/dev/null
. "$kit/settings.sh"
make_scratch

name=${TEAM:-$(id -un)}-$VERSION-mm.c
copy=${HANDINDIR%/}/$name
case $name in */*) die "TEAM and VERSION make a file name, so they cannot have a slash" ;; esac
[ -f "$MM" ] || die "$MM: no such allocator file"
[ -d "$HANDINDIR" ] || die "$HANDINDIR: no such folder (HANDINDIR)"

warnings=0
warn() {
    echo "Warning: $*" >&2
    warnings=$((warnings + 1))
}

[ -z "$MMFLAGS" ] || warn "the course will build the file without your MMFLAGS, and so does this check."
if ONE_OFF=1 sh tools/build/link.sh "$kit" "$scratch/mdriver" "$MM" ''; then
    sh tools/grade/rules/rules.sh "$kit" "$MM" '' || warn "it breaks the lab's rules."
    # shellcheck disable=SC2086 # The emulator is a list of words, or none.
    MDRIVER_COMMAND=./mdriver $EMULATOR "$scratch/mdriver" -V --total-secs 300 -t "${TRACES:-traces}" \
        >"$scratch/report" || warn "it fails a trace."
    grep -v -e '^Reading tracefile' -e '^Checking mm_malloc' "$scratch/report"
else
    warn "it does not compile."
fi

{
    # This course's mm.h has no team_t, and nothing that a source file could tell it by.
    if [ "$HAS_TEAM" = 0 ] && grep -q NO_TEAM "$MM"; then
        case " $ALLOCATOR_FLAGS " in *' -DDRIVER '*) ;; *) echo '#define NO_TEAM' ;; esac
    fi
    cat <"$MM"
} >"$scratch/copy" || exit 2

if [ -f "$copy" ] && ! cmp -s "$scratch/copy" "$copy"; then
    number=1
    while [ -e "$copy.~$number~" ]; do number=$((number + 1)); done
    write_whole "$copy.~$number~" <"$copy"
    printf '%s\n' "The earlier hand-in is kept as $copy.~$number~"
fi
write_whole "$copy" <"$scratch/copy"
printf 'Handed in %s as %s' "$MM" "$copy"
if [ $warnings -eq 0 ]; then echo .; else echo ", with $warnings warning(s)."; fi
