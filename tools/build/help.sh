#!/bin/sh
# Lists make's targets, from their ## comments, and its settings.
set -u
. tools/lib.sh

# shellcheck disable=SC2016 # It is make's variable.
cat Makefile tools/project.mk 2>/dev/null | sed -n 's/^$(PROGRAM)/mdriver/; s/^\([a-z.]*\):.*## \(.*\)/\1|\2/p' |
    awk -F'|' '{ printf "  make %-11s %s\n", $1, $2 }'
echo "Settings: MM=FILE  MMFLAGS='-D...'  MMSRCS='FILE...'  BITS=32|x32|64  CC  CFLAGS  LDLIBS"
echo "          COURSE=$(course_names | tr '\n' '|')FOLDER"
