# shellcheck shell=sh disable=SC2154
# Builds and runs an allocator that may be broken in any way, within limits of time and output.
# Sourced by `make compare`, after tools/lib.sh.

BUILD_SECS=20
TIMED_OUT=124
WALL_FACTOR=10 # The limits are in processor time. By the clock, a command gets this many times as long.

# limited SECS COMMAND...
limited() (
    secs=$(($1 * WALL_FACTOR))
    shift
    tool limit $secs "$@"
)

# limited_build SCRIPT ARGUMENT...: runs a script that compiles. A source file can make the
# compiler read for ever, so it gets BUILD_SECS and 600 MiB, which the smallest grader has.
limited_build() (
    limited $BUILD_SECS sh -c 'ulimit -t '$BUILD_SECS'; ulimit -v 614400 2>/dev/null; exec sh "$@"' sh "$@"
    status=$?
    [ $status -ne $TIMED_OUT ] || echo "error: the compiler did not finish in $BUILD_SECS seconds" >&2
    exit $status
)

# first_error LOG: the start of the compiler's first complaint.
first_error() {
    { grep -a -e error: -e 'undefined ref' -- "$1" || cat -- "$1"; } 2>/dev/null |
        sed 's/.*error: //; q' | tr -c '\n -~' '[?*]' | cut -c 1-200
}

# limited_run FOLDER NAME SECS FLAG...: runs FOLDER/mdriver. FOLDER/NAME.json is there afterwards
# only if the driver reached its end, and nothing that the allocator prints can get into that file.
limited_run() (
    folder=$1 saved=$1/$2.json secs=$3
    shift 3
    rm -f "$saved"
    # shellcheck disable=SC2086
    limited $((secs + 15)) $EMULATOR "$folder/mdriver" --total-secs "$secs" \
        --save-json "$saved" "$@"
)
