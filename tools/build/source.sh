#!/bin/sh
# Usage: source.sh [UNIT]
# For the Makefile: prints the file that the compiler is given for a unit, as a word of shell. With no
# argument, lists the units.
set -u
. tools/lib.sh
. tools/build/units.sh

if [ $# -eq 0 ]; then list_units; else shell_word "$(compiled_file "$1")"; fi
