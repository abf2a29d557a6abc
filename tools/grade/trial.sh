# shellcheck shell=sh disable=SC2154
# Builds and runs an allocator that may be broken in any way: confined, and within limits of time and output.
# Sourced by `make compare`, after tools/lib.sh.

BUILD_SECS=20
TIMED_OUT=124
WALL_FACTOR=10 # The limits are in processor time. By the clock, a command gets this many times as long.
RULES_UNSAFE=3 # a status of rules.sh

export CONFINE="$EMULATOR $BUILD/tools/grade/confine"

# limited FOLDER SECS COMMAND...: that is its temporary folder.
limited() (
    export TMPDIR="$1"
    secs=$(($2 * WALL_FACTOR))
    shift 2
    tool limit $secs "$@"
)

# limited_build FOLDER FILE SETTING...: leaves mdriver there, or else a line in `problem`.
limited_build() (
    folder=$1
    shift
    limited "$folder" $BUILD_SECS sh tools/build/driver.sh "$folder/mdriver" "$@" >/dev/null 2>"$folder/log"
    case $?,$(cat "$folder/mdriver.status" 2>/dev/null) in
    0,0 | 0,1) return ;;
    0,"$RULES_UNSAFE") problem="is not run: $(sed -En 's/.*: breaks a rule: (it uses|it has a con)/\1/p' "$folder/mdriver.rules" | sed 1q)" ;;
    0,*) problem='does not compile without optimisation, so the rules cannot be checked' ;;
    "$TIMED_OUT",*) problem="does not compile: the compiler did not finish in $BUILD_SECS seconds" ;;
    *) problem="does not compile: $(first_error "$folder/log")" ;;
    esac
    printf '%s\n' "$problem" >"$folder/problem"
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
    limited "$folder" $((secs + 15)) $EMULATOR "$folder/mdriver" --confine --total-secs "$secs" \
        --save-json "$saved" "$@"
)
