#!/bin/sh
# Lists make's targets, from their ## comments, and its settings.
set -u
. tools/lib.sh

cat Makefile tools/project.mk 2>/dev/null | sed -n 's/^\([a-z.]*\):.*## \(.*\)/\1|\2/p' |
    awk -F'|' '{ printf "  make %-11s %s\n", $1, $2 }'
echo "Settings: MM=FILE  MMFLAGS='-D...'  MMSRCS='FILE...'  BITS=32|x32|64  CC  CFLAGS"
echo "          COURSE=$(course_names | tr '\n' '|')FOLDER"
