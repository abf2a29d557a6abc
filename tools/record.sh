#!/bin/sh
# Records the heap calls of an unmodified program as a trace.
set -u
root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
# shellcheck source=tools/lib.sh
. "$root/tools/lib.sh"

usage() {
    die "usage: $0 [-b] [-n REQUESTS] [-p PROGRAM] OUT.rep COMMAND...
  -b           end the trace by freeing what is still live
  -n REQUESTS  keep only the first so many requests
  -p PROGRAM   record the first process of this name that COMMAND starts, such as cc1"
}

balance=0 most=0 program=
while getopts bn:p: option; do
    case $option in
    b) balance=1 ;;
    n) most=$OPTARG ;;
    p) program=$OPTARG ;;
    *) usage ;;
    esac
done
shift $((OPTIND - 1))
[ $# -ge 2 ] || usage
case $most in '' | *[!0-9]*) usage ;; esac
out=$1
shift

built=$root/$(cd "$root" && quiet_make recorder BUILD=build/recorder </dev/null) || die "$0: cannot build the recorder"
"$built/convert" "$out" || exit

make_scratch
trap : INT # Ctrl-C ends the program; what it did until then is still saved.
library=$(preloadable "$built/preload.so") || exit
if [ -n "$USER_LC_ALL" ]; then LC_ALL=$USER_LC_ALL; else unset LC_ALL; fi
# The inner shell learns its pid, and then becomes the program.
# shellcheck disable=SC2016
RECORD_LOG=$scratch/log RECORD_NAME=$program sh -c \
    'export RECORD_PID=$$ LD_PRELOAD="$1${LD_PRELOAD:+:$LD_PRELOAD}"; shift; exec "$@"' \
    record.sh "$library" "$@"
status=$?
"$built/convert" "$out" "$scratch/log" "$most" "$balance" || [ $status -ne 0 ] || status=2
exit $status
