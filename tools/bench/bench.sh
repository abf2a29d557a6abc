#!/bin/sh
# Usage: bench.sh [space|speed|deferred|first|scale|programs|tradeoff|release|mechanisms|ranks]...
# Measures the allocator in MM, on the folder in TRACES or else on the bundled suites. Every speed is a
# ratio of two times taken side by side. docs/benchmarks.md has the method.
# shellcheck disable=SC2086 # The emulator is a list of words, or none.
set -u
. tools/lib.sh
. tools/programs/workloads.sh
make_scratch

PERTURB_SEEDS='1 2 3 4 5 6 7 8'
RELEASE_COMMIT=ec7d1c3
SPEED_RUNS='1 2 3'
PROGRAM_RUNS='1 2 3 4 5 6 7'
NO_TRIM=GLIBC_TUNABLES=glibc.malloc.trim_threshold=4000000000:glibc.malloc.mmap_max=0

# link PROGRAM FILE FLAGS [MAIN.o]: builds it in the scratch folder.
link() {
    sh tools/build/driver.sh "$scratch/$1" "$2" MMFLAGS="$3" SKIP_FORMS=%instrumented SKIP_RULES=yes ${4:+"MAIN=$4"} || exit
}

# best_ratios FORMAT OVER UNDER: reads lines of SIDE FIGURE,... NAME. Keeps each side's least figures for
# each name, since where memory lands differs between processes. Prints the geometric means of the ratios.
best_ratios() {
    awk -v format="$1" -v over="$2" -v under="$3" '{
        name = $0; sub(/^[^ ]* [^ ]* /, "", name); count += !names[name]++
        for (i = columns = split($2, figure, ","); i; i--)
            if (!(($1, name, i) in best) || figure[i] < best[$1, name, i]) best[$1, name, i] = figure[i]
    } END {
        for (i = 1; i <= columns; i++) {
            sum = 0
            for (name in names) sum += log(best[over, name, i] / (under == "" ? 1 : best[under, name, i]))
            printf format, exp(sum / count)
        }
    }' "$scratch/times"
}

# ---- Suites ----

# for_each_suite FUNCTION: calls it with each folder.
for_each_suite() {
    if [ -n "$TRACES" ]; then
        "$1" "$TRACES"
    else
        "$1" traces && "$1" traces/programs && "$1" traces/held-out
    fi || exit
}

# measure KEY DRIVER FLAG...: prints that part of the driver's JSON. A failed trace ends the benchmark, so
# never call this in a pipeline, which would hide that.
measure() {
    key=$1 driver=$scratch/$2
    shift 2
    $EMULATOR "$driver" --json --no-cause --max-heap 1G "$@" >"$scratch/json" 2>"$scratch/log" || die "$(cat "$scratch/log")"
    tool results get "$key" <"$scratch/json" || exit
}

# mean_util DRIVER FOLDER [SEED...]: in %. With seeds, it is the mean over those perturbations.
mean_util() (
    program=$1 folder=$2
    shift 2
    for seed in "${@:-}"; do measure util "$program" -t "$folder" ${seed:+--perturb "$seed"}; done >"$scratch/utils"
    awk '{ sum += $1 } END { printf "%.2f", 100 * sum / NR }' "$scratch/utils"
)

# with_traces FOLDER COMMAND...: runs it with the suite's files after it.
with_traces() {
    measure 'traces.*.path' mdriver -t "$1" >"$scratch/paths"
    shift
    while IFS= read -r path; do set -- "$@" "$path"; done <"$scratch/paths"
    "$@" 2>"$scratch/log" || die "$(cat "$scratch/log")"
}

# ---- Space ----

space_row() {
    plain=$(mean_util mdriver "$1") && wide=$(mean_util mdriver16 "$1") && changed=$(mean_util mdriver "$1" $PERTURB_SEEDS) &&
        printf '%10s %10s %10s  %s\n' "$plain" "$wide" "$changed" "$1"
}

# Small programs, and the patterns that are hard for runs, beside two allocators that have none.
hard_inputs() {
    [ "$CMU_INTERFACE" = 0 ] || return 0
    sh tools/bench/patterns.sh "$scratch/patterns"
    link best-fit variants/segregated.c '' && link two-ended variants/two_ended.c ''
    printf '\n%10s %10s %10s  %s\n' 'as it is' 'best fit' two-ended trace
    for path in traces/small/*.rep "$scratch"/patterns/*.rep; do
        for each in mdriver best-fit two-ended; do measure util $each -c "$path"; done >"$scratch/utils"
        awk '{ printf "%10.2f ", 100 * $1 }' "$scratch/utils"
        echo " ${path##*/}"
    done
}

# mean_and_least TITLE FOLDER
mean_and_least() {
    measure 'traces.*.name' mdriver -t "$2" >"$scratch/names"
    tool results get 'traces.*.util' <"$scratch/json" | paste - "$scratch/names" | awk -v title="$1" '{
        util = 100 * $1; sum += util
        if (!count++ || util < least) { least = util; worst = $2 }
    } END {
        printf "%s, at %d pairs of sizes: mean %.2f, least %.2f (%s)\n", title, count, sum / count, least, worst
    }'
}

space() {
    link mdriver16 "$MM" "$MMFLAGS -DALIGNMENT=16"
    printf '\nMean utilization in %%, by the rules of the %s course\n' "$COURSE_NAME"
    printf '%10s %10s %10s  %s\n' 'as it is' 16-byte perturbed suite
    for_each_suite space_row
    [ -z "$TRACES" ] || return 0
    space_row traces/small && hard_inputs || exit
    sh tools/bench/binary.sh "$scratch/binary" 13
    sh tools/bench/pairs.sh "$scratch/pairs" 48 100 196 256 300 512 700 1000 1100 2000 3584 9000 20000
    mean_and_least 'The binary pattern' "$scratch/binary"
    mean_and_least 'Any two sizes by turns' "$scratch/pairs"
}

# ---- Speed ----

# speed_ratio PROGRAM FOLDER [SETTING [MODE]]: the peer's time over the allocator's.
speed_ratio() {
    for _ in $SPEED_RUNS; do with_traces "$2" env ${3:-LD_PRELOAD=} $EMULATOR "$scratch/$1" ${4:-}; done >"$scratch/times"
    best_ratios ' %10.3f' peer mm
}

# Prints "NAME SETTING" for each peer that this machine has. The loader complains of a missing one.
peers() {
    echo 'libc LD_PRELOAD='
    echo "no-trim $NO_TRIM"
    for peer in jemalloc:libjemalloc.so.2 mimalloc:libmimalloc.so.2 tcmalloc:libtcmalloc_minimal.so.4; do
        if [ "$(uname)" = Linux ] && [ -z "$EMULATOR" ] &&
            ! LD_PRELOAD=${peer#*:} "$scratch/speed" 2>&1 | grep -qv '^usage'; then
            echo "${peer%%:*} LD_PRELOAD=${peer#*:}"
        fi
    done
}

speed_row() {
    while read -r _ setting; do speed_ratio speed "$1" "$setting"; done <"$scratch/peers"
    printf '  %s\n' "$1"
}

speed() {
    peers >"$scratch/peers"
    printf "\nSpeed over each peer's (no-trim: glibc with trimming and mmap off)\n"
    awk '{ printf " %10s", $1 } END { print "  suite" }' "$scratch/peers"
    for_each_suite speed_row
}

# ---- The work that an allocator puts off ----

deferred_row() {
    for mode in '' --settled --going-on; do speed_ratio speed "$1" "${fastest#* }" $mode; done
    printf '  %s\n' "$1"
}

deferred() {
    fastest=$(peers | tail -n 1)
    printf "\nSpeed over %s's: as the lab times it, with all that waits freed in the clock, and with no mm_init\n" "${fastest%% *}"
    printf ' %10s %10s %10s  %s\n' lab settled 'going on' suite
    for_each_suite deferred_row
    link slowest "$MM" "$MMFLAGS" "$BUILD/tools/bench/slowest_call.o"
    printf '\nMicroseconds of the slowest call, in and after a row of frees\n%10s %10s\n' 'in order' 'at random'
    for count in 1000000 30000; do $EMULATOR "$scratch/slowest" $count || exit; done
}

# ---- A larger heap ----

scale_row() {
    with_traces "$1" $EMULATOR "$scratch/speed" --scale >"$scratch/times"
    best_ratios '%10.1f ' mm '' && best_ratios '%10.1f ' peer '' && best_ratios %10.2f peer mm
    printf '  %s\n' "$1"
}

scale() {
    printf '\nNanoseconds a request\n%10s %10s %10s  %s\n' '1x heap' '10x heap' ratio suite
    for_each_suite scale_row
}

# ---- The first run of a program ----

# first_runs TRACE...: prints lines of SIDE SECONDS,MEMORY,FAULTS TRACE. The sides take turns.
first_runs() {
    for path; do
        for _ in $PROGRAM_RUNS; do
            while read -r side setting; do
                figures=$(env "$setting" $EMULATOR "$scratch/first" "$side" "$path") || return
                printf '%s\n' "$side $figures $path"
            done <"$scratch/sides"
        done
    done
}

first() {
    link first "$MM" "$MMFLAGS" "$BUILD/tools/bench/first_run.o"
    { echo 'mm LD_PRELOAD=' && peers; } >"$scratch/sides"
    suite=${TRACES:-traces/held-out}
    with_traces "$suite" first_runs >"$scratch/times"
    printf "\nOne run in a fresh process that writes to its blocks, on %s: each peer's over the allocator's\n" "$suite"
    printf '%10s %10s %10s  %s\n' time memory faults peer
    sed 1d "$scratch/sides" | while read -r side _; do best_ratios '%10.2f ' "$side" mm && echo " $side"; done
}

# ---- Real programs ----

programs() {
    [ "$(uname)" = Linux ] && [ -z "$EMULATOR$BITS" ] || return 0
    sh tools/programs/build.sh "$scratch/libmm.so" >/dev/null || exit
    workload_input 400000 >"$scratch/input"
    printf "\nReal programs on libmm.so, over the same on libc's malloc\n"
    printf '%10s %10s  %s\n' time memory program
    for work in $WORKLOADS; do
        has "$(workload_program $work)" || continue
        for _ in $PROGRAM_RUNS; do
            for side in "mm $scratch/libmm.so" 'libc '; do
                printf '%s ' "${side%% *}"
                workload $work "$scratch/input" "$BUILD/tools/bench/usage" env LD_PRELOAD="${side#* }" || exit
            done
        done >"$scratch/times"
        best_ratios '%10.2f ' mm libc && echo " $work ($(workload_program $work))"
    done
}

# ---- What each of mm.c's mechanisms is worth ----

# build_beside FILE [FLAGS]: makes beside.o, which times an allocator against that one.
build_beside() {
    flags=${2:-}
    set -- -std=c11 -D_GNU_SOURCE -fno-strict-aliasing -DPEER=whole_allocator -DWHOLE="$(c_quote "$1")" \
        -r -nostdlib -o "$BUILD/tools/bench/beside.o" tools/bench/speed.c tools/bench/whole.c
    eval "$MM_CC $COMMON_FLAGS $COURSE_FLAGS $flags" '"$@"' || exit
}

mechanism_cells() {
    changed=$(mean_util without "$1" $PERTURB_SEEDS) && printf ' %7s' "$changed" && speed_ratio without-speed "$1"
}

mechanisms() {
    printf '\nmm.c with one mechanism off: for each suite, perturbed utilization and speed over the whole mm.c.\n'
    echo 'Then the utilization of small programs (perturbed), and of the hard patterns.'
    sh tools/bench/patterns.sh "$scratch/patterns"
    build_beside mm.c
    sed '/^#/d' tools/bench/mechanisms.txt | while IFS='|' read -r mechanism edit; do
        sed "$edit" mm.c >"$scratch/without.c"
        [ -z "$edit" ] || ! cmp -s mm.c "$scratch/without.c" || die "mechanisms.txt: \`$edit' changes nothing"
        link without "$scratch/without.c" -w && link without-speed "$scratch/without.c" -w "$BUILD/tools/bench/beside.o"
        for_each_suite mechanism_cells </dev/null
        small=$(mean_util without traces/small $PERTURB_SEEDS) && hard=$(mean_util without "$scratch/patterns") || exit
        printf ' %7s %7s  %s\n' "$small" "$hard" "$mechanism"
    done
}

# ---- Against the mm.c of release 1.3.0, from git ----

# Where its code lies can change an allocator's speed by a tenth. So each takes each place once.
release_row() {
    plain=$(mean_util released "$1") && speed_ratio ours-first "$1" >/dev/null || return
    sed 's/^mm /ours-1 /; s/^peer /theirs-1 /' "$scratch/times" >"$scratch/both"
    speed_ratio ours-second "$1" >/dev/null || return
    sed 's/^mm /theirs-2 /; s/^peer /ours-2 /' "$scratch/times" | cat - "$scratch/both" | awk -v util="$plain" '{
        name = $0; sub(/.*\//, "", name); count += !names[name]++
        if (!(($1, name) in best) || $2 < best[$1, name]) best[$1, name] = $2
    } END {
        for (name in names) {
            ratio = sqrt(best["theirs-1", name] * best["theirs-2", name] / best["ours-1", name] / best["ours-2", name])
            sum += log(ratio)
            if (!worst || ratio < least) { least = ratio; worst = name }
        }
        printf "%10.2f %10.3f %10.3f (%s)", util, exp(sum / count), least, worst
    }'
    printf '  %s\n' "$1"
}

release() {
    git show $RELEASE_COMMIT:mm.c >"$scratch/released.c" || die "ONLY=release needs a git checkout"
    link released "$scratch/released.c" ''
    build_beside "$scratch/released.c" && link ours-first "$MM" "$MMFLAGS" "$BUILD/tools/bench/beside.o"
    build_beside "$MM" "$MMFLAGS" && link ours-second "$scratch/released.c" '' "$BUILD/tools/bench/beside.o"
    printf "\nRelease 1.3.0's utilization, and speed over its: on the suite, and on the worst trace\n"
    for_each_suite release_row
}

# ---- How often `make compare` is right ----

# Counts the runs in which two copies of explicit.c tie, and those in which both beat a slower file.
ranks_row() {
    for _ in $(seq 20); do
        MMS=$scratch/rivals MMFLAGS=-w TRACES=$scratch/suite CSV=$scratch/ranks.csv SWEEP='' ARGS='' \
            sh tools/grade/compare.sh >/dev/null 2>"$scratch/log" || die "$(cat "$scratch/log")"
        sed 1d "$scratch/ranks.csv"
    done >"$scratch/ranks"
    awk -F, -v machine="$1" '
        { name = $2; gsub(/.*\/|"/, "", name); rank[name] = $1; kops[name] = $7 }
        NR % 3 == 0 {
            ties += rank["a.c"] == rank["b.c"]
            apart += rank["slow.c"] > rank["a.c"] && rank["slow.c"] > rank["b.c"]
            slowdown += log(kops["a.c"] / kops["slow.c"])
        }
        END { printf "%10d %10d %10.2f  %s\n", ties, apart, exp(slowdown * 3 / NR), machine }' "$scratch/ranks"
}

ranks() {
    mkdir "$scratch/rivals" "$scratch/suite"
    cp traces/binary-bal.rep traces/random-bal.rep "$scratch/suite"
    cp variants/explicit.c "$scratch/rivals/a.c" && cp variants/explicit.c "$scratch/rivals/b.c"
    # On these traces nearly all the time is in the search, which every fourth call now makes twice.
    sed 's/^    block_t \*block = find_fit(needed);/static unsigned calls; \
        if (++calls % 4 == 0) { block_t *volatile again = find_fit(needed); __asm__ volatile("" ::: "memory"); } &/' \
        variants/explicit.c >"$scratch/rivals/slow.c"
    printf '\nOf 20 comparisons: how often equal files tie, and a slower one is told apart\n'
    printf '%10s %10s %10s  %s\n' tie apart 'slower by' machine
    ranks_row idle
    loads=
    for _ in $(seq "$(getconf _NPROCESSORS_ONLN)"); do
        while [ -d "$scratch/rivals" ]; do eval "$MM_COMPILE" -c -o /dev/null mm.c; done &
        loads="$loads $!"
    done
    ranks_row 'with a compiler at work on every processor'
    kill $loads
}

# ---- Space against speed, as a picture ----

tradeoff() {
    suite=${TRACES:-traces/held-out}
    printf "\nUtilization, and speed over libc's, on %s\n" "$suite"
    for file in "$MM" variants/*.c; do
        flags=
        [ "$file" != "$MM" ] || flags=$MMFLAGS
        [ "$CMU_INTERFACE" = 0 ] || grep -q CMU_INTERFACE "$file" || continue
        link one "$file" "$flags" && link one-speed "$file" "$flags" "$BUILD/tools/bench/speed.o"
        plain=$(mean_util one "$suite") && ratio=$(speed_ratio one-speed "$suite") || exit
        printf '%10s%s  %s\n' "$plain" "$ratio" "${file##*/}" | tee -a "$scratch/points"
    done

    # A peer's line is where the allocator's point would be if the two were equally fast.
    own=$(awk '{ print $2; exit }' "$scratch/points")
    peers >"$scratch/peers"
    while read -r name setting; do
        case $name in
        no-trim) ;;
        libc) echo '- 1 libc' ;;
        *)
            ratio=$(speed_ratio speed "$suite" "$setting") || exit
            awk "BEGIN { print \"-\", $own / $ratio, \"$name\" }"
            ;;
        esac
    done <"$scratch/peers" >>"$scratch/points"
    awk -f tools/bench/tradeoff.awk "$scratch/points" >"$scratch/svg" && write_whole build/tradeoff.svg <"$scratch/svg"
    echo "Wrote build/tradeoff.svg"
}

link mdriver "$MM" "$MMFLAGS" && link speed "$MM" "$MMFLAGS" "$BUILD/tools/bench/speed.o"
printf '%s\n' "$MM, built with $LINK${EMULATOR:+ (timings are emulated)}"
[ $# -gt 0 ] || set -- space speed deferred first scale programs tradeoff
for part; do
    case $part in
    space | speed | deferred | first | scale | programs | tradeoff | release | mechanisms | ranks) $part || exit ;;
    *) die "ONLY=$part: expected space, speed, deferred, first, scale, programs, tradeoff, release, mechanisms or ranks" ;;
    esac
done
