#!/bin/sh
# Builds allocators, times them in turns so that no timed run overlaps other work, and prints them ranked.
# Takes MMS, SWEEP, MMFLAGS, TRACES, CSV and ARGS from the environment.
set -u
. tools/lib.sh
. tools/build/units.sh
. tools/grade/sweep.sh
. tools/grade/trial.sh
RUN_SECS=120 # for one allocator, in one round
BUILD_JOBS=2

# The later rounds may take this long, or half as long as the builds and the first round if that is more. But
# two allocators that are close get the rounds that lib/rounds.c needs to tell them apart at all.
ROUNDS_SECS=10
LEAST_ROUNDS=5
[ -z "$MMS$SWEEP" ] || ROUNDS_SECS=20 # The user's own question is worth more time than the default table.
make_scratch
tab=$(printf '\t')

# ---- What to compare: lines of LABEL, FLAGS and FILE, with tabs between ----

# entry LABEL FLAGS FILE [LAST_FLAGS]: MMFLAGS overrides the first, and the last override it.
entry() {
    printf '%s\t%s\t%s\n' "$(printf '%s' "$1" | tr '[:cntrl:]' '?')" "$2 $MMFLAGS${4:-}" "$3"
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
    awk '!seen[$0]++' "$scratch/files" | while IFS=$tab read -r label file; do entry "$label" '' "$file"; done
}

# A row for each file and each combination. With one file, the label is the combination alone.
swept_entries() {
    read_sweep
    if [ -n "$MMS" ]; then given_entries; else entry "$MM" '' "$MM"; fi >"$scratch/unswept"
    while IFS=$tab read -r label _ file; do
        require_effect "$file" "$label" </dev/null
        [ "$(wc -l <"$scratch/unswept")" -gt 1 ] || label=
        combinations | while IFS= read -r combination; do
            names=$(printf '%s' "${combination%?}" | tr '\t' ' ')
            entry "${label:+$label }$names" '' "$file" "$(flags_of "$combination")"
        done
    done <"$scratch/unswept"
}

# ---- Scoring one ----

# build FILE FLAGS FOLDER [SOURCES]: leaves mdriver there, or else a line in `problem`.
build() {
    mkdir -p "$3"
    limited_build "$3" "$1" MMFLAGS="$2" MMSRCS="${4:-}" SKIP_FORMS=%instrumented
}

# score FOLDER NAME [FLAG]: leaves NAME.json there, unless the driver dies.
score() {
    # shellcheck disable=SC2086 # ARGS is a list of words.
    limited_run "$1" "$2" $RUN_SECS --json --no-cause ${3:-} ${TRACES:+-t "$TRACES"} $ARGS </dev/null >/dev/null 2>"$1/log"
}

# ---- All of them ----

# A wrong TRACES or ARGS is one error now, not the same one in every row.
require_good_call() {
    init='int mm_init(void) { return -1; }'
    [ "$CMU_INTERFACE" = 0 ] || init='_Bool mm_init(void) { return 0; }'
    mkdir "$scratch/probe"
    printf '%s\n' "$init" 'void *mm_malloc(unsigned long n) { return 0; }' 'void mm_free(void *p) {}' >"$scratch/probe/refuses.c"
    build "$scratch/probe/refuses.c" '' "$scratch/probe"
    [ -f "$scratch/probe/problem" ] || score "$scratch/probe" result --strict
    [ -f "$scratch/probe/result.json" ] || die "$(cat "$scratch/probe/log")"
}

# At a terminal, each line of progress replaces the one before.
show_progress() {
    if [ -t 2 ]; then printf '%-40s\r' "$1" >&2; elif [ -n "$1" ]; then printf '%s\n' "$1" >&2; fi
}

build_all() {
    [ -t 2 ] || echo "Building $total allocator(s)" >&2
    number=0
    while IFS=$tab read -r label flags file; do
        number=$((number + 1)) sources=
        [ ! -t 2 ] || show_progress "Building $number of $total"
        # shellcheck disable=SC2031 # The sweep's change to it is meant to be lost.
        [ "$file" != "$MM" ] || sources=$MMSRCS
        mkdir "$scratch/$number"
        build "$file" "$flags" "$scratch/$number" "$sources" </dev/null &
        printf '%s\n' "$label" >"$scratch/$number/label"
        case $file in "$scratch"/*) file=$label ;; esac # It came out of an archive.
        printf '%s\n' "$file" >"$scratch/$number/file"
        printf '%s\n' "$flags" | sed 's/^ *//; s/ *$//' >"$scratch/$number/flags"
        [ $((number % BUILD_JOBS)) -ne 0 ] || wait
    done <"$scratch/entries"
    wait
    show_progress ''
}

first_round() {
    number=0
    while IFS=$tab read -r label _; do
        number=$((number + 1))
        printf '[%d/%d] %s\n' $number "$total" "$label" >&2
        [ ! -f "$scratch/$number/problem" ] || continue
        score "$scratch/$number" result -l
        [ -f "$scratch/$number/result.json" ] || echo "crashes or hangs, and takes the driver with it" >"$scratch/$number/problem"
    done <"$scratch/entries"
}

# later_rounds SECS
later_rounds() {
    round=2 end=$(($(date +%s) + $1))
    while [ $round -le $LEAST_ROUNDS ] || [ "$(date +%s)" -lt $end ]; do
        tool results next "$scratch" $round >"$scratch/next" || exit
        [ -s "$scratch/next" ] || break
        show_progress "Round $round: $(($(wc -l <"$scratch/next"))) to time"
        while read -r number flag; do score "$scratch/$number" round-$round "$flag"; done <"$scratch/next"
        round=$((round + 1))
    done
    show_progress ''
}

[ -z "$CSV" ] || tool results writable "$CSV" || exit
if [ -n "$SWEEP" ]; then swept_entries; elif [ -n "$MMS" ]; then given_entries; else default_entries; fi >"$scratch/entries"
total=$(($(wc -l <"$scratch/entries")))
[ $total -gt 0 ] || die "$MMS: no allocators there: no *.c file, and no mm.c below"
require_good_call

started=$(date +%s)
build_all
first_round
secs=$(($(date +%s) - started))
later_rounds $((secs / 2 > ROUNDS_SECS ? secs / 2 : ROUNDS_SECS))

# COLUMNS is seldom exported, so ask the terminal too. The values of a sweep must not be cut.
width=${COLUMNS:-$([ -t 2 ] && stty size <&2 2>/dev/null | cut -d' ' -f2)}
[ -z "$SWEEP" ] || width=$(awk -F '\t' -v width="${width:-80}" 'length($1) + 63 > width { width = length($1) + 63 } END { print width }' "$scratch/entries")
tool results rank "$scratch" "${width:-80}" "$CSV"
