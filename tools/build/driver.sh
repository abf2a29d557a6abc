#!/bin/sh
# Usage: driver.sh OUT FILE.c [SETTING=VALUE...]
# Builds a driver for one allocator, for a script. It prints only the compiler's messages, and leaves
# ./mdriver as it is. MMFLAGS and MMSRCS are empty unless they are among the settings. With CONFINE set,
# OUT.rules gets the verdict of tools/grade/rules/rules.sh, and OUT.status its exit status.
set -u
. tools/lib.sh
out=$1 file=$2
shift 2

# It is in build/ because make needs a path with no blanks.
mkdir -p build && folder=$(mktemp -d build/mm.XXXXXX) || exit 2
remove_at_exit "$folder"

rm -f "$out"
same_make MM="$file" MMFLAGS= MMSRCS= MM_BUILD="$folder" PROGRAM="$folder/mdriver" "$@" >/dev/null 2>"$folder/log"
status=$?
grep -av '^[^ ]*make: \*\*\* ' "$folder/log" >&2
[ $status -eq 0 ] || exit 1
[ ! -d "$folder/mdriver.dSYM" ] || { rm -rf "$out.dSYM" && mv "$folder/mdriver.dSYM" "$out.dSYM"; }
[ -z "${CONFINE:-}" ] || { mv "$folder/rules" "$out.rules" && mv "$folder/rules.status" "$out.status"; } || exit 1
mv "$folder/mdriver" "$out"
