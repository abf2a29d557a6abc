#!/bin/sh
# Prints the flags for the sanitizers, if the compiler in CC can build and run a program with them, and
# the flag that clang needs to tell a debugger of macros.
# shellcheck disable=SC2086 # CC and the flags are lists of words.
set -u
. tools/lib.sh
make_scratch

! $CC -fdebug-macro -E - </dev/null >/dev/null 2>&1 || echo -fdebug-macro
flags='-fsanitize=address,undefined -fno-omit-frame-pointer'
echo 'int main(void) { return 0; }' >"$scratch/probe.c"
if ($CC $flags -o "$scratch/probe" "$scratch/probe.c" && "$scratch/probe") >/dev/null 2>&1; then
    echo "$flags"
else
    echo "The sanitizers do not work with $CC here, so this build has none." >&2
fi
