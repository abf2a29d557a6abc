#!/bin/sh
# Gradescope runs this once, as it builds the grader's image.
set -e
cd "${AUTOGRADER_ROOT:-/autograder}/source/malloclab-grader"

# Build the driver now, so that grading only has to compile the submission.
if ! command -v readelf >/dev/null || ! make -s kit >/dev/null 2>&1; then
    packages='gcc make libc6-dev binutils'
    ! grep -q '^BITS = 32' Makefile || packages="$packages gcc-multilib"
    apt-get update
    # shellcheck disable=SC2086
    DEBIAN_FRONTEND=noninteractive apt-get install -y $packages
    make -s kit >/dev/null
fi
