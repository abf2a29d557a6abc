#!/bin/sh
# Gradescope runs this once, as it builds the grader's image.
# shellcheck disable=SC2086 # The packages are lists of words.
set -e
cd "${AUTOGRADER_ROOT:-/autograder}/source/malloclab-grader"

has() {
    for tool; do command -v "$tool" >/dev/null || return; done
}

clang=
! grep -Eqs '^COURSE = cmu|WANTS_CLANG 1' Makefile course/course_settings.h || clang=clang

# Build the driver now, so that grading only has to compile the submission.
has readelf gzip find cmp make $clang && make -s prepare >/dev/null 2>&1 && exit

packages="gcc make binutils gzip findutils diffutils $clang"
is_32_bit=$(sed -n '/^BITS = 32/p' Makefile)
if has apt-get; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y $packages libc6-dev ${is_32_bit:+gcc-multilib}
elif has dnf || has yum; then
    "$(command -v dnf || command -v yum)" install -y $packages gawk glibc-devel ${is_32_bit:+glibc-devel.i686 libgcc.i686}
else
    echo "This image has no apt-get, dnf or yum. Use one that has, or one with: $packages" >&2
fi
make -s prepare >/dev/null
