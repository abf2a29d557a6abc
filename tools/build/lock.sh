#!/bin/sh
# Usage: lock.sh PID
# Waits until no other make works in this folder, and marks the make with that PID as working here.
#
# A mark is a file that is named after a process and the time at which that started. It counts only while
# the process lives, so a make that fails or is killed leaves nothing to clean up. A make sets its mark
# before it looks for others, so two never go on together. If two meet, the later name steps back.
set -u
export LC_ALL=C
marks=build/.makes

# Prints the name of a process's mark, or nothing if the process has ended.
mark_of() {
    pid=$1
    if [ -d /proc/self ]; then
        read -r facts <"/proc/$pid/stat" || return 0
        # shellcheck disable=SC2086 # The words after the program's name: the state first, and the start as the 20th.
        set -- ${facts##*) }
        state=$1 started=${20}
    else
        state=$(ps -o stat= -p "$pid") started=$(ps -o lstart= -p "$pid" | tr -cd 0-9)
    fi
    case $state in '' | Z*) ;; *) echo "$pid-$started" ;; esac
} 2>/dev/null

# Prints the first mark of another make that lives, and removes those of the dead.
first_rival() {
    for path in "$marks"/*; do
        mark=${path##*/}
        [ "$mark" != "$mine" ] || continue
        [ "$(mark_of "${mark%-*}")" != "$mark" ] || { echo "$mark" && return; }
        rm -f "$path"
    done
}

mine=$(mark_of "$1") has_waited=
[ -n "$mine" ] || exit 0
while :; do
    # If build/ cannot be written, the build itself will say so.
    { mkdir -p $marks && true >"$marks/$mine"; } 2>/dev/null || exit 0
    rival=$(first_rival)
    [ -n "$rival" ] || exit 0
    [ "$(printf '%s\n' "$mine" "$rival" | sort | sed 1q)" = "$mine" ] || rm -f "$marks/$mine"
    [ -n "$has_waited" ] || echo "Waiting for another make in this folder (process ${rival%-*})..." >&2
    has_waited=yes
    sleep 1
done
