#!/bin/sh
# Scores allocators one after another, so that no timed run overlaps another, and prints them ranked.
# Takes MMS, MMFLAGS, TRACES, CSV and ARGS from the environment.
set -u
. tools/lib.sh
. tools/grade/trial.sh
RUN_SECS=120 # for one allocator
make_scratch

# ---- What to compare: lines of LABEL, FLAGS and FILE, with tabs between ----

entry() {
    printf '%s\t%s\t%s\n' "$(printf '%s' "$1" | tr '[:cntrl:]' '?')" "$2 $MMFLAGS" "$3"
}

variant() {
    [ -f "variants/$1.c" ] || return 0
    [ "$CMU_INTERFACE" = 0 ] || grep -q CMU_INTERFACE "variants/$1.c" || return 0
    entry "$1${2:+ $2}" "${3:-}" "variants/$1.c"
}

default_entries() {
    entry "$MM" '' "$MM"
    variant naive
    [ "$CMU_INTERFACE" = 0 ] || [ ! -f tools/package/handout/cmu_starter.c ] || entry starter '' tools/package/handout/cmu_starter.c
    for fit in FIRST NEXT BEST; do variant implicit $fit -DFIT=${fit}_FIT; done
    variant explicit
    for order in SIZE LIFO ADDRESS; do variant segregated $order -DORDER=${order}_ORDER; done
    variant segregated 'LIFO 96' '-DORDER=LIFO_ORDER -DLARGE_BLOCK=96'
    variant two_ended
    variant two_ended 'PAD 256' -DREALLOC_PADDING=256
    variant simple_segregated
    variant buddy
    variant slab
}

# Prints lines of LABEL and FILE. A folder or an archive is read as `make grade` reads it.
files_in() {
    [ -e "$1" ] || die "$1: no such file or folder (in MMS)"
    case $1 in -*) set -- "./$1" ;; esac
    case $1 in *.zip | *.tar | *gz) ;; *) [ -d "$1" ] || { printf '%s\t%s\n' "$1" "$1" && return; } ;; esac
    work=$(mktemp -d "$scratch/unpacked.XXXXXX") && tool results allocators "${1%/}" "$work" >"$work/list" || exit 2
    sort "$work/list"
    [ ! -d "$1" ] || find "${1%/}/" -name .git -prune -o ! -type d -print | sed 's|//*|/|g' | sort >>"$scratch/seen"
}

given_files() {
    words "$MMS" >"$scratch/words" || exit 2
    while IFS= read -r word; do
        [ ! -e "$word" ] || { files_in "$word" && continue; }
        (IFS= && for match in $word; do files_in "$match"; done) || exit
    done <"$scratch/words"
}

# Names what the folders hold beside the allocators, except for the handout's own files.
say_passed_over() {
    [ -f "$scratch/seen" ] || return 0
    cut -f 2 "$scratch/files" | sed 's|//*|/|g' | awk -F/ '
        FILENAME == "-" { taken[$0]; next }
        $0 in taken || $NF ~ /^(\..*|Makefile|README.*|mdriver|(mdriver|memlib|clock|fcyc|fsecs|ftimer)\.c|.*\.([ho]|rep|zip|tar|t?gz))$/ { next }
        ++count <= 100 { gsub(/[\001-\037]/, "?"); print "Passed over: " $0 }
        END {
            if (count > 100) print "Passed over " count - 100 " more files."
            if (count) print "A folder gives its *.c files, and each file below it or in an archive that defines an allocator or is named like mm.c."
        }' - "$scratch/seen" >&2
}

given_entries() {
    given_files >"$scratch/files"
    say_passed_over
    awk '!seen[$0]++' "$scratch/files" | while IFS=$(printf '\t') read -r label file; do entry "$label" '' "$file"; done
}

# ---- Scoring one ----

# attempt FILE FLAGS FOLDER [SOURCES]: leaves result.json there, or else a line in `problem`.
attempt() {
    mkdir -p "$3"
    if ! limited_build tools/build/driver.sh "$3/mdriver" "$1" MMFLAGS="$2" MMSRCS="${4:-}" \
        SKIP_FORMS=%instrumented SKIP_RULES=yes >/dev/null 2>"$3/log"; then
        printf '%s\n' "does not compile: $(first_error "$3/log")" >"$3/problem"
        return
    fi
    # shellcheck disable=SC2086 # ARGS is a list of words.
    limited_run "$3" $RUN_SECS --json --no-cause -l ${TRACES:+-t "$TRACES"} $ARGS >/dev/null 2>"$3/log"
    [ -f "$3/result.json" ] || echo "crashes or hangs, and takes the driver with it" >"$3/problem"
    rm -f "$3/mdriver"
}

# ---- All of them ----

# A wrong TRACES or ARGS is one error now, not the same one in every row.
require_good_call() {
    init='int mm_init(void) { return -1; }'
    [ "$CMU_INTERFACE" = 0 ] || init='_Bool mm_init(void) { return 0; }'
    printf '%s\n' "$init" 'void *mm_malloc(unsigned long n) { return 0; }' 'void mm_free(void *p) {}' >"$scratch/refuses.c"
    (ARGS="$ARGS --strict" && attempt "$scratch/refuses.c" '' "$scratch/probe")
    [ -f "$scratch/probe/result.json" ] || die "$(cat "$scratch/probe/log")"
}

[ -z "$CSV" ] || tool results writable "$CSV" || exit
if [ -n "$MMS" ]; then given_entries; else default_entries; fi >"$scratch/entries"
total=$(($(wc -l <"$scratch/entries")))
[ $total -gt 0 ] || die "$MMS: no allocators there: no *.c file, and no mm.c below"
require_good_call

number=0
tab=$(printf '\t')
while IFS=$tab read -r label flags file; do
    number=$((number + 1))
    printf '[%d/%d] %s\n' $number $total "$label" >&2
    sources=
    [ "$file" != "$MM" ] || sources=$MMSRCS
    attempt "$file" "$flags" "$scratch/$number" "$sources"
    printf '%s\n' "$label" >"$scratch/$number/label"
    case $file in "$scratch"/*) file=$label ;; esac # It came out of an archive.
    printf '%s\n' "$file" >"$scratch/$number/file"
    printf '%s\n' "$flags" | sed 's/^ *//; s/ *$//' >"$scratch/$number/flags"
done <"$scratch/entries"

# COLUMNS is seldom exported, so ask the terminal too.
width=${COLUMNS:-$([ -t 2 ] && stty size <&2 2>/dev/null | cut -d' ' -f2)}
tool results rank "$scratch" "${width:-80}" "$CSV"
