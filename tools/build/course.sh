#!/bin/sh
# Usage: course.sh FOLDER OUT
# Reads a course's handout into the folder OUT: its headers, any source files that it gives the
# allocator, and course_settings.h, which is a section like those of our config.h. Every way to a score
# reads a folder through this script. COURSE_SHOWN may be the folder's name as the user knows it.
set -u
. tools/lib.sh
. tools/build/course/own_handout.sh
. tools/build/course/commands.sh
. tools/build/course/objects.sh
. tools/build/course/settings.sh

folder=$(CDPATH='' cd -- "$1" 2>/dev/null && pwd) ||
    die "Unknown COURSE=$1. It is a course's folder, or one of: $(course_names | tr '\n' ' ')"
shown=${COURSE_SHOWN:-${1%/}}
root=$PWD
out=$(absolute "$2")
make_scratch

# run_cc ARGUMENT...
run_cc() {
    eval "${CC:-cc}" -w '"$@"'
}

# define NAME VALUE: nothing for an empty value.
define() {
    [ -z "$2" ] || printf '#define %s %s\n' "$1" "$2"
}

# copy_files FOLDER PATTERN...: to OUT. The first file of a name stays.
copy_files() {
    from=$1
    shift
    for pattern; do
        for file in "$from"/$pattern; do
            [ ! -f "$file" ] || [ -e "$out/${file##*/}" ] || cat "$file" >"$out/${file##*/}"
        done
    done
}

# Lists the files that its make may need, as paths from the folder.
list_files() (
    cd "$folder" && find -L . -maxdepth 3 \( -name .git -o -name traces -o -name build \) -prune -o \
        -type f -size -4000 ! -name '*.rep' ! -name '*.[od]' -print 2>/dev/null | sort
)

# All that the answer depends on.
checksum() {
    {
        printf '%s\n' "$folder" "$shown" "${CC:-}" "${HOME:-}"
        cat config.h "$0" tools/build/course/*
        cd "$folder" && ls traces/ ./*.rep
        list_files | grep -Ei '(\.[ch]|\.mk|makefile|throughputs.txt)$' | tr '\n' '\0' | xargs -0 cksum
    } 2>/dev/null | cksum
}

# Its make and its driver may write files, so they run in a copy.
read_other_handout() (
    mkdir "$scratch/copy"
    list_files | (cd "$folder" && tar -chf - -T - 2>/dev/null) | tar -xf - -C "$scratch/copy"
    chmod -R u+w "$scratch/copy"
    cd "$scratch/copy" || exit 2
    ask_make
    write_settings >"$scratch/settings" && mv "$scratch/settings" "$out/course_settings.h"
)

if [ -f "$folder/course_settings.h" ]; then # A package has the folder as it was read when it was made.
    run_cc -E -dD -DCOURSE_FOLDER -I"$folder" config.h 2>/dev/null | require_spelling || exit
    copy_files "$folder" '*.[ch]'
elif is_own_handout; then
    read_own_handout
else
    list_files | grep -Eq '/(config|memlib)\.h$' ||
        die "$shown: there is no config.h, so this is not a course's handout."
    # To ask it takes a second, and make starts here every time.
    kept=${BUILD:-build}/handouts/$(checksum | tr ' ' -)
    if [ -f "$kept/course_settings.h" ]; then
        copy_files "$kept" '*'
    else
        read_other_handout || exit
        mkdir -p "${kept%/*}" && cp -R "$out" "$kept.$$" && mv "$kept.$$" "$kept"
    fi
fi
