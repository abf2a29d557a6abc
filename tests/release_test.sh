# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# The names and lines that users rely on, in tests/interface/, and files that releases wrote, in tests/saved/. A
# release may add flags, targets, lines, keys and columns. It takes one away only with a step in CHANGELOG.md.
set -eu

saved=tests/saved

# Makes each number N and each row of blanks one, and drops folders: those may differ.
shape() {
    sed -e "s,$saved/,,; s,[^ ]*/traces/,,; s,$tmp/,," -e 's/[0-9][0-9.]*/N/g; s/  */ /g; s/^ //; /^$/d'
}

# keeps_lines SAVED NOW: every line of the first file is in the second, in the same order.
keeps_lines() {
    lost=$(awk 'NR == FNR { wanted[++count] = $0; next } $0 == wanted[found + 1] { found++ }
        END { if (found < count) print wanted[found + 1] }' "$1" "$2")
    [ -s "$1" ] && [ -z "$lost" ] || fail "$1: this line is gone: $lost"
}

build_starter() {
    case $1 in
    cmu | psu) build tools/package/handout/cmu_starter.c '' "$1" ;;
    *) build variants/naive.c '' "$1" ;;
    esac
}

course_lines() {
    build_starter "$1"
    shift
    export MDRIVER_COMMAND=./mdriver
    $EMULATOR "$driver" -V "$@" -l -g -A --calibrate -f $saved/recorded.rep
    $EMULATOR "$driver" -V -g -f coalescing-bal.rep --max-heap 64K
    $EMULATOR "$driver" -c $saved/recorded.rep --waste
    $EMULATOR "$driver" --course
}

keeps_course() {
    course_lines "$@" 2>"$tmp/err" | shape >"$tmp/out"
    keeps_lines "tests/interface/$1.txt" "$tmp/out"
}

test_the_lines_of_classic() { keeps_course classic; }
test_the_lines_of_tsinghua() { keeps_course tsinghua; }
test_the_lines_of_pku() { keeps_course pku -p; }
test_the_lines_of_ustc() { keeps_course ustc; }
test_the_lines_of_cmu() { keeps_course cmu -C; }
test_the_lines_of_psu() { keeps_course psu; }

test_every_flag() {
    cp $saved/recorded.rep "$tmp/t.rep"
    while read -r course flags; do
        build_starter "$course"
        (cd "$tmp" && drive 0 t.rep $flags) </dev/null
    done <tests/interface/flags.txt
    for file in out.json out.html; do [ -s "$tmp/$file" ] || fail "$file was not written"; done
}

# make also lists a name that is only marked as phony. So each must have a recipe, or something to make first.
test_every_make_target() {
    make_here -qp 2>/dev/null | awk '
        /^[^#\t ][^ ]*:/ { name = $1; if (NF > 1) print name }
        /^\t/ { print name }' >"$tmp/rules"
    while read -r target; do has_line "$tmp/rules" "^$target:"; done <tests/interface/targets.txt
}

has_keys() {
    while read -r path; do total "$path" >/dev/null || fail "the key $path is gone"; done <"$1"
}

# keeps_columns FILE: $tmp/out.csv starts with the columns in that file.
keeps_columns() {
    columns=$(cat "$1")
    case $(head -n 1 "$tmp/out.csv") in
    "$columns" | "$columns",*) ;;
    *) fail "the columns are now: $(head -n 1 "$tmp/out.csv")" ;;
    esac
}

test_the_json_keys() {
    build variants/naive.c
    drive 1 --json --waste --max-heap 64K $saved/recorded.rep coalescing-bal.rep
    has_keys tests/interface/keys-of-a-run.txt
}

slow_test_the_json_keys_of_the_profile_and_the_cause() {
    needs_instrumentation
    build tests/fixtures/textbook.c '-DBUG_no_link_back -w -fno-sanitize=all'
    trace fine.rep 'a 0 8'
    drive 1 --json --strict --waste --profile "$tmp/fine.rep" ar-bal.rep
    has_keys tests/interface/keys-of-a-cause.txt
    has_line out '"warnings": \[.*"conditions": \['
}

test_the_json_keys_of_the_lost_points() {
    build variants/naive.c
    drive 0 --json --waste $saved/recorded.rep
    has_keys tests/interface/keys-of-lost-points.txt
}

test_the_json_keys_of_a_baseline() {
    build variants/naive.c
    drive 0 --json $saved/recorded.rep --baseline $saved/1.0.0.json --max-heap 1M
    has_keys tests/interface/keys-of-a-baseline.txt
}

test_the_csv_columns() {
    run 0 make_here compare MMS=variants/naive.c TRACES=$saved CSV="$tmp/out.csv"
    keeps_columns tests/interface/compare-columns.txt
}

slow_test_the_columns_of_the_grades() {
    needs_native
    mkdir "$tmp/class"
    { cat variants/naive.c && echo 'int own(void) { return 1; }'; } >"$tmp/class/ann.c"
    run 0 make_here grade MMS="$tmp/class" TRACES=$saved CSV="$tmp/out.csv"
    keeps_columns tests/interface/grade-columns.txt
    has_line "$tmp/out.csv" '^"ann.c",98,"","ann.c",1,1,0.972380,'
}

test_kept_settings_are_read() {
    cd "$(project_copy)"
    cp $saved/1.1.0.kept-settings .kept-settings
    run 0 make CC="$test_cc" CFLAGS="$test_cflags" BITS="$test_bits"
    has_line out '^Kept by `make use`: .*TEAM=team VERSION=3$'
    has_line out ' -DGREETING="two words" -O1 .*-c variants/naive.c$'
}

test_a_recorded_trace_opens_whole() {
    build variants/naive.c
    drive 0 --json --waste $saved/recorded.rep
    is_empty err
    equal "$(each_trace ops) $(each_trace waste.payload) $(each_trace waste.heap)" '9 5492 5648'
}

test_the_recorder_takes_its_options() {
    needs_system_libc
    run 0 tools/record.sh -b -n 1 -p sort "$tmp/t.rep" sh -c 'sort Makefile; true'
    equal "$(shape <"$tmp/t.rep" | xargs)" 'N N N N a N N f N'
}
