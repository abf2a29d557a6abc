#!/bin/sh
# Usage: sanitizers.sh COMPILER...
# Prints the flags for the sanitizers, if that compiler can build and run a program with them.
set -u
. tools/lib.sh
make_scratch

flags='-fsanitize=address,undefined -fno-omit-frame-pointer'
# shellcheck disable=SC2086 # a list of words
if ("$@" $flags -o "$scratch/probe" tools/build/probes/program.c && "$scratch/probe") >/dev/null 2>&1; then
    echo "$flags"
else
    echo "The sanitizers do not work with $* here, so this build has none." >&2
fi
