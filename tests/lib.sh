# shellcheck shell=sh
# What every test can use. It runs in the project's folder, under `set -eu`, with:
#
#   $kit      the kit that `make test` built       $tmp      a folder of its own
#   $shared   a folder for the file's tests        $EMULATOR what runs this build's programs, if any
# shellcheck disable=SC2034,SC2086 # The tests use these variables. The emulator is a list of words.

. tools/lib.sh
shared=$2 tmp=$3
root=$PWD
test_cc=$CC test_cflags=$CFLAGS test_bits=$BITS
use_kit "$1"
unset MM MMFLAGS MMSRCS FEEDBACK MMS TRACES CSV ARGS TEAM VERSION HANDINDIR PREFIX DESTDIR COLUMNS MAKEFLAGS MFLAGS MAKELEVEL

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

needs_time() {
    [ -n "${SLOW_TESTS:-}" ] || skip "it is slow, and SLOW_TESTS is not set"
}

needs_course_traces() {
    [ -n "${COURSE_TRACES:-}" ] || skip "COURSE_TRACES is not set"
}

needs_cases() {
    [ -n "${CASES:-}" ] || skip "CASES is not set"
}

# The planted bugs are those of a 64-bit build.
needs_watcher() {
    needs_64_bits
    needs addr2line
}

needs_narrow() {
    [ -n "$NARROW_FLAGS" ] && [ "$WIDTH" = plain ] || skip "cannot build a copy with 4-byte pointers"
}

needs_64_bits() {
    $CC $CFLAGS -dM -E - </dev/null | grep -q '__SIZEOF_POINTER__ 8' || skip "needs a 64-bit build"
}

needs_native() {
    [ -z "$EMULATOR" ] || skip "cannot be emulated"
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
    quiet_make CC="$test_cc" CFLAGS="$test_cflags" BITS="$test_bits" "$@"
}

# kit_for COURSE: prints that course's kit. Test files run at once, so the first to ask builds it.
kit_for() {
    [ "$1" != "$COURSE" ] || { echo "$kit" && return; }
    if mkdir "$shared/../kit-$1" 2>/dev/null; then
        make_here kit COURSE="$1" >"$tmp/kit" || true
        mv "$tmp/kit" "$shared/../kit-$1/name"
    fi
    until [ -f "$shared/../kit-$1/name" ]; do sleep 1; done
    grep . "$shared/../kit-$1/name"
}

# build FILE [FLAGS [COURSE [MAIN.o]]]: sets $driver to a driver for that allocator.
build() {
    driver=${shared%/*}/driver-$(printf '%s|' "$PWD" "$@" | cksum | tr ' ' -)
    [ ! -f "$driver" ] || return 0
    ONE_OFF=1 sh tools/build/link.sh "$(kit_for "${3:-classic}")" "$tmp/new-driver" "$1" "${2:-}" ${4:+"$4"} \
        2>"$tmp/err" || fail "$1 does not build"
    ln "$tmp/new-driver" "$driver" 2>/dev/null || true # Another test file may have been first.
    rm "$tmp/new-driver"
}

# A driver whose allocator has the bug that $FAULT names when it runs.
build_faulty() {
    build tests/fixtures/faulty.c '-w -fno-sanitize=all' "$@"
}

# compile OUT ARGUMENT...: a C program of the tests' own.
compile() {
    $CC $CFLAGS -std=c11 -D_GNU_SOURCE -Wall -Wextra -o "$@" $LDFLAGS || fail "$1 does not build"
}

# Prints the folder, with a space in its name, of a copy of the project that has its kit already.
project_copy() {
    mkdir -p "$tmp/my lab/build"
    for path in *; do
        case $path in build | mdriver) ;; *) cp -Rp "$path" "$tmp/my lab" ;; esac
    done
    cp .gitattributes .gitignore "$tmp/my lab"
    cp -Rp "$(kit_for classic)" "$tmp/my lab/build"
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
