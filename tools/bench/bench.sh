#!/bin/sh
# Usage: bench.sh KIT [space|speed|first|scale|programs|tradeoff|release|mechanisms]...
# Measures the allocator in MM, on the folder in TRACES or else on the bundled suites. Every speed is a
# ratio of two times taken side by side. docs/benchmarks.md has the method.
# shellcheck disable=SC2086 # The emulator is a list of words, or none.
set -u
# shellcheck source=tools/lib.sh
. tools/lib.sh
# shellcheck source=tools/programs/workloads.sh
. tools/programs/workloads.sh
kit=$1
shift
bench_cflags=$CFLAGS bench_cc=$CC
# shellcheck source=/dev/null
. "$kit/settings.sh"
make_scratch
export ONE_OFF=1

PERTURB_SEEDS='1 2 3 4 5 6 7 8'
RELEASE_COMMIT=9ef1800
SPEED_RUNS=3
PROGRAM_RUNS=7
NO_TRIM=GLIBC_TUNABLES=glibc.malloc.trim_threshold=4000000000:glibc.malloc.mmap_max=0

# ---- Suites ----

# for_each_suite FUNCTION: calls it with each folder.
for_each_suite() {
    if [ -n "$TRACES" ]; then
        "$1" "$TRACES"
    else
        "$1" traces && "$1" traces/programs && "$1" traces/held-out
    fi || exit
}

# run_suite DRIVER FOLDER FLAG...: the driver's JSON. A failed trace ends the benchmark.
run_suite() {
    driver=$1 folder=$2
    shift 2
    $EMULATOR "$driver" --json --no-cause --max-heap 1G -t "$folder" "$@" 2>"$scratch/log" ||
        die "$(cat "$scratch/log")"
}

trace_names() {
    results get 'traces.*.name'
}

# mean_util DRIVER FOLDER FLAG...
mean_util() {
    run_suite "$@" >"$scratch/json" && results get util <"$scratch/json"
}

mean_percent() {
    awk '{ sum += $1 } END { printf "%.2f", 100 * sum / NR }'
}

# with_traces FOLDER COMMAND...: runs it with the suite's files after it.
with_traces() {
    folder=$1
    shift
    run_suite "$scratch/mdriver" "$folder" >"$scratch/json"
    trace_names <"$scratch/json" >"$scratch/names"
    while IFS= read -r name; do set -- "$@" "$folder/$name"; done <"$scratch/names"
    "$@" 2>"$scratch/log" || die "$(cat "$scratch/log")"
}

# ---- Space ----

space_row() {
    mean_util "$scratch/mdriver" "$1" >"$scratch/plain"
    mean_util "$scratch/mdriver16" "$1" >"$scratch/wide"
    for seed in $PERTURB_SEEDS; do mean_util "$scratch/mdriver" "$1" --perturb $seed; done >"$scratch/changed"
    printf '%10s %10s %10s  %s\n' "$(mean_percent <"$scratch/plain")" "$(mean_percent <"$scratch/wide")" \
        "$(mean_percent <"$scratch/changed")" "$1"
}

space() {
    sh tools/build/link.sh "$kit" "$scratch/mdriver16" "$MM" "$MMFLAGS -DALIGNMENT=16" || exit
    printf '\nMean utilization in %%, by the rules of the %s course\n' "$COURSE"
    printf '%10s %10s %10s  %s\n' 'as it is' 16-byte perturbed suite
    for_each_suite space_row
    [ -z "$TRACES" ] || return 0
    sh tools/bench/binary.sh "$scratch/binary" 13
    run_suite "$scratch/mdriver" "$scratch/binary" >"$scratch/json"
    trace_names <"$scratch/json" >"$scratch/names"
    results get 'traces.*.util' <"$scratch/json" | paste - "$scratch/names" | awk '{
        util = 100 * $1; sum += util
        if (!count++ || util < least) { least = util; worst = $2 }
    } END {
        printf "The binary pattern at %d pairs of sizes: mean %.2f, least %.2f (%s)\n", count, sum / count, least, worst
    }'
}

# ---- Speed ----

# speed_ratio PROGRAM FOLDER SETTING: the geometric mean of the peer's time over the allocator's. Each
# side keeps its best of several processes, since where memory lands differs between them.
speed_ratio() {
    for _ in $(seq_to $SPEED_RUNS); do with_traces "$2" env "$3" $EMULATOR "$1"; done >"$scratch/times"
    awk '{
        name = $0; sub(/^[^ ]* [^ ]* /, "", name)
        if (!(name in ours) || $1 < ours[name]) ours[name] = $1
        if (!(name in peer) || $2 < peer[name]) peer[name] = $2
    } END {
        for (name in ours) { sum += log(peer[name] / ours[name]); count++ }
        printf " %10.3f", exp(sum / count)
    }' "$scratch/times"
}

seq_to() {
    awk -v last="$1" 'BEGIN { for (i = 1; i <= last; i++) print i }'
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
    while read -r _ setting; do speed_ratio "$scratch/speed" "$1" "$setting"; done <"$scratch/peers"
    printf '  %s\n' "$1"
}

speed() {
    peers >"$scratch/peers"
    printf "\nSpeed over each peer's (no-trim: glibc with trimming and mmap off)\n"
    awk '{ printf " %10s", $1 } END { print "  suite" }' "$scratch/peers"
    for_each_suite speed_row
}

scale_row() {
    with_traces "$1" $EMULATOR "$scratch/speed" --scale >"$scratch/times"
    awk '{ one += log($1); ten += log($2) }
        END { printf "%10.1f %10.1f %10.2f", exp(one / NR), exp(ten / NR), exp((ten - one) / NR) }' "$scratch/times"
    printf '  %s\n' "$1"
}

scale() {
    printf '\nNanoseconds a request\n%10s %10s %10s  %s\n' '1x heap' '10x heap' ratio suite
    for_each_suite scale_row
}

# ---- The first run of a program ----

# first_runs TRACE...: prints lines of SIDE SECONDS MEMORY FAULTS TRACE. The sides take turns.
first_runs() {
    for path; do
        for _ in $(seq_to $PROGRAM_RUNS); do
            while read -r side setting; do
                figures=$(env "$setting" $EMULATOR "$scratch/first" "$side" "$path") || return
                printf '%s\n' "$side $figures $path"
            done <"$scratch/sides"
        done
    done
}

first() {
    sh tools/build/link.sh "$kit" "$scratch/first" "$MM" "$MMFLAGS" "$kit/tools/first_run.o" || exit
    { echo 'mm LD_PRELOAD=' && peers; } >"$scratch/sides"
    suite=${TRACES:-traces/held-out}
    with_traces "$suite" first_runs >"$scratch/times"
    printf "\nOne run in a fresh process that writes to its blocks, on %s: each peer's over the allocator's\n" "$suite"
    printf '%10s %10s %10s  %s\n' time memory faults peer
    awk '{
        path = $0; sub(/^[^ ]* [^ ]* [^ ]* [^ ]* /, "", path)
        if (!(path in paths)) { paths[path]; count++ }
        if ($1 != "mm" && !seen[$1]++) peer[++peers] = $1
        for (i = 2; i <= 4; i++) if (!(($1, path, i) in best) || $i < best[$1, path, i]) best[$1, path, i] = $i
    } END {
        for (n = 1; n <= peers; n++) {
            for (i = 2; i <= 4; i++) {
                sum = 0
                for (path in paths) sum += log(best[peer[n], path, i] / best["mm", path, i])
                printf "%10.2f ", exp(sum / count)
            }
            print " " peer[n]
        }
    }' "$scratch/times"
}

# ---- Real programs ----

programs() {
    [ "$(uname)" = Linux ] && [ -z "$EMULATOR$BITS" ] || return 0
    sh tools/programs/build.sh "$kit" "$scratch/libmm.so" "$MM" "$MMFLAGS" >/dev/null || exit
    workload_input 400000 >"$scratch/input"
    printf "\nReal programs on libmm.so, over the same on libc's malloc\n"
    printf '%10s %10s  %s\n' time memory program
    for work in $WORKLOADS; do
        has "$(workload_program $work)" || continue
        for _ in $(seq_to $PROGRAM_RUNS); do
            for library in "$scratch/libmm.so" ''; do
                workload $work "$scratch/input" "$kit/tools/usage" env LD_PRELOAD="$library" || exit
            done
        done >"$scratch/usage"
        awk -v name="$work ($(workload_program $work))" '{
            side = NR % 2
            if (NR <= 2 || $1 < secs[side]) secs[side] = $1
            if (NR <= 2 || $2 < memory[side]) memory[side] = $2
        } END { printf "%10.2f %10.2f  %s\n", secs[1] / secs[0], memory[1] / memory[0], name }' "$scratch/usage"
    done
}

# ---- What each of mm.c's mechanisms is worth ----

# build_beside FILE: makes beside.o, which times an allocator against that one.
build_beside() {
    $CC $CFLAGS -std=c11 -D_GNU_SOURCE -fno-strict-aliasing -DPEER=whole_allocator -DWHOLE="$(c_quote "$1")" \
        -r -nostdlib -o "$scratch/beside.o" tools/bench/speed.c tools/bench/whole.c || exit
}

mechanism_cells() {
    mean_util "$scratch/without" "$1" >"$scratch/plain"
    printf ' %7s' "$(mean_percent <"$scratch/plain")"
    speed_ratio "$scratch/without-speed" "$1" LD_PRELOAD=
}

mechanisms() {
    printf '\nmm.c with one mechanism off: for each suite, utilization and speed over the whole mm.c\n'
    build_beside mm.c
    sed '/^#/d' tools/bench/mechanisms.txt | while IFS='|' read -r mechanism edit; do
        sed "$edit" mm.c >"$scratch/without.c"
        [ -z "$edit" ] || ! cmp -s mm.c "$scratch/without.c" || die "mechanisms.txt: \`$edit' changes nothing"
        sh tools/build/link.sh "$kit" "$scratch/without" "$scratch/without.c" -w &&
            sh tools/build/link.sh "$kit" "$scratch/without-speed" "$scratch/without.c" -w "$scratch/beside.o" || exit
        for_each_suite mechanism_cells </dev/null
        printf '  %s\n' "$mechanism"
    done
}

# ---- Against the mm.c of release 1.0.0, from git ----

release_row() {
    mean_util "$scratch/released" "$1" >"$scratch/plain"
    printf '%10s' "$(mean_percent <"$scratch/plain")"
    speed_ratio "$scratch/beside" "$1" LD_PRELOAD=
    printf '  %s\n' "$1"
}

release() {
    git show $RELEASE_COMMIT:mm.c >"$scratch/released.c" || die "ONLY=release needs a git checkout"
    build_beside "$scratch/released.c"
    sh tools/build/link.sh "$kit" "$scratch/released" "$scratch/released.c" '' &&
        sh tools/build/link.sh "$kit" "$scratch/beside" "$MM" "$MMFLAGS" "$scratch/beside.o" || exit
    printf "\nRelease 1.0.0's utilization, and speed over its\n"
    for_each_suite release_row
}

# ---- Space against speed, as a picture ----

tradeoff() {
    suite=${TRACES:-traces/held-out}
    printf "\nUtilization, and speed over libc's, on %s\n" "$suite"
    for file in "$MM" variants/*.c; do
        flags=
        [ "$file" != "$MM" ] || flags=$MMFLAGS
        [ "$CMU_INTERFACE" = 0 ] || grep -q CMU_INTERFACE "$file" || continue
        sh tools/build/link.sh "$kit" "$scratch/one" "$file" "$flags" &&
            sh tools/build/link.sh "$kit" "$scratch/one-speed" "$file" "$flags" "$kit/tools/speed.o" || exit
        mean_util "$scratch/one" "$suite" >"$scratch/plain"
        printf '%10s%s  %s\n' "$(mean_percent <"$scratch/plain")" "$(speed_ratio "$scratch/one-speed" "$suite" LD_PRELOAD=)" "${file##*/}"
    done | tee "$scratch/points"

    # A peer's line is where the allocator's point would be if the two were equally fast.
    own=$(awk '{ print $2; exit }' "$scratch/points")
    peers | while read -r name setting; do
        case $name in
        no-trim) ;;
        libc) echo '- 1 libc' ;;
        *) speed_ratio "$scratch/speed" "$suite" "$setting" | awk -v own="$own" -v name="$name" '{ print "-", own / $1, name }' ;;
        esac
    done >>"$scratch/points"
    awk -f tools/bench/tradeoff.awk "$scratch/points" >"$scratch/svg" && write_whole build/tradeoff.svg <"$scratch/svg"
    echo "Wrote build/tradeoff.svg"
}

sh tools/build/link.sh "$kit" "$scratch/mdriver" "$MM" "$MMFLAGS" &&
    sh tools/build/link.sh "$kit" "$scratch/speed" "$MM" "$MMFLAGS" "$kit/tools/speed.o" || exit
printf '%s\n' "$MM, built with $bench_cc $bench_cflags${EMULATOR:+ (timings are emulated)}"
[ $# -gt 0 ] || set -- space speed first scale programs tradeoff
for part; do
    case $part in
    space | speed | first | scale | programs | tradeoff | release | mechanisms) $part || exit ;;
    *) die "ONLY=$part: expected space, speed, first, scale, programs, tradeoff, release or mechanisms" ;;
    esac
done
