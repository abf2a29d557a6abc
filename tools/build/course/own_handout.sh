# shellcheck shell=sh disable=SC2154
# For course.sh: reads a folder that `make handout` has made, with an instructor's edits of its config.h.

is_own_handout() {
    [ -f "$folder/config.h" ] && [ -f "$folder/tools/lib.sh" ] &&
        run_cc -E -dM "$folder/config.h" 2>&1 | grep -q -e '^#define COURSE_NAME ' -e error
}

# own_setting NAME: from the top of its Makefile, where `make handout` has written it.
own_setting() {
    sed -n "s/^$1 *= *//p" "$folder/Makefile" | tr -d '\r' | sed 1q
}

# Every setting of its config.h. A family's settings are among them, so its name must not add them again.
own_macros() {
    run_cc -E -dM -xc /dev/null | sort >"$scratch/predefined"
    run_cc -E -dM "$@" "$folder/config.h" >"$scratch/macros" 2>"$scratch/log" ||
        die "$shown/config.h cannot be read: $(grep error "$scratch/log" | sed 1q)"
    sort "$scratch/macros" | comm -13 "$scratch/predefined" - |
        grep -Ev '^#define (CONFIG_H|[A-Z]*_FAMILY|COURSE_(FOLDER|SOURCE|[a-z][A-Za-z0-9_]*)|TRACEDIR|FOLDER_.*) '
}

own_trace_folder() {
    named=$(sed -n 's/^#define TRACEDIR //p' "$scratch/macros" | as_folder)
    [ -d "$named" ] || named=$folder/traces
    printf '%s\n' "${named%/}/"
}

read_own_handout() {
    own_course=$(own_setting COURSE) own_bits=$(own_setting BITS)
    if [ -f "$folder/$own_course/course_settings.h" ]; then
        copy_files "$folder/$own_course" '*.[ch]'
        set -- -DCOURSE_FOLDER -I"$folder/$own_course"
    else
        copy_files "$folder" mm.h memlib.h
        set -- "-DCOURSE_${own_course:-classic}"
        own_bits=${own_bits:-default}
    fi
    run_cc -E -dD "$@" "$folder/config.h" 2>/dev/null | require_spelling || exit
    {
        own_macros "$@"
        define COURSE_SOURCE "$(c_quote "$shown/config.h")"
        define TRACEDIR "$(c_quote "$(own_trace_folder)")"
        define FOLDER_BITS "${own_bits:+\"$own_bits\"}"
        define FOLDER_IS_HANDOUT "$(own_setting HANDOUT | sed 's/..*/1/')"
    } >"$out/course_settings.h"
}
