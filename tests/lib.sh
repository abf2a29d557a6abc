# shellcheck shell=sh
# What every test can use. It runs in the project's folder, under `set -eu`, with:
#
#   $tmp      a folder of its own
#   $shared   a folder for the file's tests
#
# It also has the variables that make exports, such as $EMULATOR, which runs this build's programs.
# shellcheck disable=SC2034,SC2086 # The tests use these variables. The emulator is a list of words.

. tools/lib.sh
shared=$1 tmp=$2
root=$PWD
test_cc=$CC test_cflags=$CFLAGS test_bits=$BITS
CFLAGS=$COMMON_FLAGS
unset MM MMFLAGS MMSRCS FEEDBACK MMS SWEEP TRACES CSV ARGS LAYOUT CHARSET JOBS TEAM VERSION HANDINDIR PREFIX DESTDIR COLUMNS MAKEFLAGS MFLAGS MAKELEVEL

# The tests grade only files of their own, so they need no system that can confine them.
export UNCONFINED=1

fail() {
    printf '%s\n' "$*"
    for stream in out err; do
        [ ! -s "$tmp/$stream" ] || { echo "--- std$stream:" && tail -n 15 "$tmp/$stream"; }
    done
    exit 1
}

skip() {
    printf '%s\n' "$*"
    exit 77
}

# ---- What a test may need ----

needs() {
    has "$1" || skip "$1 is not installed"
}

needs_course_traces() {
    [ -n "${COURSE_TRACES:-}" ] || skip "COURSE_TRACES is not set"
}

needs_cases() {
    [ -n "${CASES:-}" ] || skip "CASES is not set"
}

# The planted bugs are those of a 64-bit build.
needs_instrumentation() {
    needs_64_bits
    needs addr2line
}

needs_ilp32() {
    [ -n "$ILP32_FLAGS" ] && [ -z "$MM_WIDTH_FLAGS" ] || skip "cannot build the allocator with 4-byte pointers"
}

needs_64_bits() {
    $CC $CFLAGS -dM -E - </dev/null | grep -q '__SIZEOF_POINTER__ 8' || skip "needs a 64-bit build"
}

needs_native() {
    [ -z "$EMULATOR" ] || skip "cannot be emulated"
}

needs_confinement() {
    gap=$(tool confine) || skip "$gap"
}

# For tests that load our code into this machine's own programs.
needs_system_libc() {
    needs_native
    [ -z "$test_bits" ] && $CC -dM -E -include stdio.h - </dev/null | grep -q __GLIBC__ ||
        skip "needs a 64-bit glibc build"
}

# ---- Building ----

# make_here ARGUMENT...: make, with the compiler under test.
make_here() {
    same_make "$@"
}

# link_with STATUS FILE [SETTING=VALUE...]: builds $tmp/driver, and requires that exit status.
link_with() {
    wanted=$1
    shift
    run "$wanted" sh tools/build/driver.sh "$tmp/driver" "$@"
}

# build FILE [FLAGS [COURSE [MAIN.o]]]: sets $driver to a driver for that allocator. To save time, a
# test or a file may set $skip_forms: it is the Makefile's SKIP_FORMS.
skip_forms=
build() {
    driver=${shared%/*}/driver-$(printf '%s|' "$PWD" "$skip_forms" "$@" | cksum | tr ' ' -)
    [ ! -f "$driver" ] || return 0
    main=build/main.$$.o # make needs a path with no blanks.
    [ -z "${4:-}" ] || cp "$4" $main
    link_with 0 "$1" MMFLAGS="${2:-}" COURSE="${3:-classic}" SKIP_FORMS="$skip_forms" SKIP_RULES=yes \
        ${4:+MAIN=$main SKIP_FORMS=% TIMER="$BUILD/fsecs.o $BUILD/fcyc.o"}
    ln "$tmp/driver" "$driver" 2>/dev/null || true # Another test file may have been first.
    rm -f "$tmp/driver" $main
}

# A driver whose allocator has the bug that $FAULT names when it runs.
build_faulty() {
    build tests/fixtures/faulty.c '-w -fno-sanitize=all' "$@"
}

# compile OUT ARGUMENT...: a C program of the tests' own.
compile() {
    $CC $CFLAGS -std=c11 -D_GNU_SOURCE -Wall -Wextra -o "$@" || fail "$1 does not build"
}

# Prints the folder, with a space in its name, of a copy of the project in which the driver is built already.
project_copy() {
    mkdir -p "$tmp/my lab/build"
    for path in *; do
        case $path in build | mdriver) ;; *) cp -Rp "$path" "$tmp/my lab" ;; esac
    done
    cp .gitattributes .gitignore "$tmp/my lab"
    cp -Rp build/flags build/objects build/*.[cod] build/driver build/tools build/course-* "$tmp/my lab/build"
    echo "$tmp/my lab"
}

# ---- Running and asserting ----

# run STATUS COMMAND...: runs it into $tmp/out and $tmp/err, and requires that exit status.
run() {
    wanted=$1
    shift
    status=0
    "$@" >"$tmp/out" 2>"$tmp/err" || status=$?
    [ "$status" -eq "$wanted" ] || fail "exit status $status, not $wanted: $*"
}

# drive STATUS FLAG...: the same for $driver.
drive() {
    wanted=$1
    shift
    run "$wanted" $EMULATOR "$driver" "$@"
}

# has_line out|err|FILE PATTERN, with an extended regular expression.
has_line() {
    grep -Eq -- "$2" "$(stream_file "$1")" || fail "no line in $1 matches: $2"
}

lacks_line() {
    [ -f "$(stream_file "$1")" ] || fail "$1 is not there"
    ! grep -Eq -- "$2" "$(stream_file "$1")" || fail "a line in $1 matches: $2"
}

stream_file() {
    case $1 in out | err) echo "$tmp/$1" ;; *) echo "$1" ;; esac
}

is_empty() {
    [ -f "$tmp/$1" ] && [ ! -s "$tmp/$1" ] || fail "std$1 is not empty"
}

equal() {
    [ "$1" = "$2" ] || fail "got \`$1', expected \`$2'"
}

# holds 'EXPRESSION': arithmetic with fractions.
holds() {
    awk "BEGIN { exit !($1) }" || fail "does not hold: $1"
}

# json_value PATH: from the JSON on standard input. The test may have left the project's folder.
json_value() {
    (cd "$root" && tool results get "$1")
}

# Values from the JSON in $tmp/out.
total() {
    json_value "$1" <"$tmp/out"
}

each_trace() {
    total "traces.*.$1"
}

is_json() {
    LC_ALL=C awk -f "$root/tests/is_json.awk" "$(stream_file "$1")" || fail "$1 is not one JSON object"
}

# trace NAME REQUEST...: writes $tmp/NAME, a request a line.
trace() {
    name=$1
    shift
    printf '%s\n' "$@" >"$tmp/$name"
}

# Waits until a command succeeds, for ten seconds at most.
eventually() {
    for _ in 1 2 3 4 5 6 7 8 9 10; do
        if "$@"; then return 0; fi
        sleep 1
    done
    fail "never happened: $*"
}
