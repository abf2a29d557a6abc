#!/bin/sh
# Usage: use.sh FILE [NAME=VALUE...]
# Adds settings to those kept in FILE, a line each. With none, forgets them all.
set -u
. tools/lib.sh
kept=$1
shift

if [ $# -eq 0 ]; then
    rm -f "$kept"
    echo "No settings are kept now."
    exit
fi
settings=$(cat "$kept" 2>/dev/null)
for setting; do
    [ "$(printf '%s\n' "$setting" | wc -l)" -eq 1 ] || die "${setting%%=*}: a kept setting must be one line"
    case $setting in MM=*) [ -f "${setting#MM=}" ] || die "${setting#MM=}: no such allocator file" ;; esac
    settings=$(printf '%s\n' "$settings" | sed "/^${setting%%=*}=/d; /^\$/d" && printf '%s\n' "$setting")
done
printf '%s\n' "$settings" | write_whole "$kept"
echo "These settings are kept for later commands. \`make use\` alone forgets them."
sed 's/^/  /' "$kept"
