# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016,SC2088
# A setting works, or is refused by name.
set -eu

test_a_setting_that_the_goal_would_drop_is_refused() {
    for each in 'handout MM' 'handout ARGS' 'all TRACES' 'grade MMFLAGS' 'use ARGS' 'all CORSE' 'compare FEEDBACK'; do
        run 2 make_here "${each% *}" "${each#* }=x"
        has_line err "make ${each% *}. does not use ${each#* }\\. "
    done
    has_line err 'It is for these targets: grade\.'
    run 2 make_here dist COURSE=pku
    run 0 make_here help MM=x ARGS=y
    run 0 make_here -n ARGS= LEVEL_OF_MINE=-O2 LDFLAGS='$(LEVEL_OF_MINE)' BUILD="build/settings.$$"
    rm -r "build/settings.$$"
}

test_a_tilde_is_the_home_folder() {
    cp variants/naive.c "$tmp/my file.c"
    HOME=$tmp run 0 make_here rules 'MM=~/my file.c'
    echo 'int unused;' >"$tmp/more.c"
    HOME=$tmp run 0 make_here rules 'MM=~/my file.c' 'MMSRCS=variants/../tools/build/probes/program.c ~/more.c'
    HOME=$tmp run 0 make_here install 'PREFIX=~/local'
    [ -x "$tmp/local/bin/malloclab" ] && [ ! -e '~' ] || fail "PREFIX is not in the home folder"
    run 2 make_here install 'PREFIX=~ada/local'
    has_line err 'PREFIX starts with the name'
}

test_a_handout_keeps_the_flags_that_it_was_made_with() {
    cd "$(project_copy)"
    run 0 make_here handout LDLIBS='-lm -lc'
    tar -xf build/malloclab-handout.tar
    has_line malloclab-handout/Makefile '^LDLIBS \?= -lm -lc$'
}

# with_section LINE...: gives config.h a course named mine.
with_section() {
    SECTION=$(printf '%s\n' '#elif defined COURSE_mine' '#define COURSE_NAME "mine"' "$@") \
        awk '/^#elif defined COURSE_pku/ { print ENVIRON["SECTION"] } 1' "$root/config.h" >config.h
}

test_a_misspelt_setting_of_a_course_is_refused() {
    cd "$(project_copy)"
    for each in UTIL_WIEGHT:UTIL_WEIGHT ALIGNMNT:ALIGNMENT AVG_LIBC_THRUPUTS:AVG_LIBC_THRUPUT; do
        with_section "#define ${each%:*} 1 /* sets ${each%:*} */"
        run 2 make_here environment COURSE=mine
        has_line err "^config.h:$(grep -n "define ${each%:*} 1" config.h | cut -d : -f 1): error: ${each%:*} is no setting.* ${each#*:}\\?"
    done
    with_section '#define OUR_YEAR 2027' '#define MIN_HEAP 4096' '#define MAX_HEAP (MIN_HEAP << 12)' \
        '#define HAS_TEAMS' '#ifdef HAS_TEAMS' '#endif'
    run 0 make_here environment COURSE=mine
}

slow_test_a_misspelt_setting_in_an_unpacked_handout_is_refused() {
    cd "$(project_copy)"
    run 0 make_here handout
    tar -xf build/malloclab-handout.tar
    echo '#define UTIL_WIEGHT .9' | cat - "$root/config.h" >malloclab-handout/config.h
    run 2 make_here environment COURSE=malloclab-handout
    has_line err 'malloclab-handout/config.h:1: error: UTIL_WIEGHT'
}
