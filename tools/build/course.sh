#!/bin/sh
# Usage: course.sh FOLDER OUT
# Reads a course's own handout into the folder OUT: its headers, and course_settings.h, which is a
# section like those of our config.h.
# COURSE_SHOWN in the environment may be the folder's name as the user knows it.
set -u
. tools/lib.sh

folder=$(CDPATH='' cd -- "$(printf '%s\n' "$1" | sed "s|^~/|${HOME:-}/|")" 2>/dev/null && pwd) ||
    die "Unknown COURSE=$1. It is a course's folder, or one of: $(course_names | tr '\n' ' ')"
shown=${COURSE_SHOWN:-${1%/}}
[ -f "$folder/config.h" ] || die "$shown: there is no config.h, so this is not a course's handout."
make_scratch

# compile ARGUMENT...: with the handout's headers, and the macros that its Makefile defines.
compile() {
    # shellcheck disable=SC2046 # a list of words
    set -- -w -I"$folder" $(makefile_words | grep -E '^-D[A-Za-z_]+$') "$@"
    eval "${CC:-cc}" '"$@"'
}

# accepts HEADER CODE: does that code compile after the handout's header? The header may lean on ones
# that the course's own files include before it.
accepts() {
    [ -f "$folder/$1" ] && printf '%s\n' "$2" |
        compile -include stdio.h -include stdint.h -include stdbool.h -include "$folder/$1" -fsyntax-only -xc - 2>/dev/null
}

# declares HEADER NAME
declares() {
    accepts "$1" "int size = sizeof &$2;"
}

# code_of FILE: without comments and blanks, or nothing if it is not there.
code_of() {
    [ ! -f "$folder/$1" ] || without_comments '' <"$folder/$1" | tr -d ' \t\r\n'
}

# makefile_words: of the lines that set the compiler and its flags, one a line.
makefile_words() {
    cat "$folder"/[Mm]akefile 2>/dev/null | sed 's/#.*//' | grep -E '(^|[: ])(CC|CFLAGS|COPT)[ 	]*[+:?]?=' | tr -s ' \t\r=)' '\n'
}

# The compiler reads config.h. Each setting that it defines becomes a line "NAME VALUE".
read_values() {
    {
        echo '#include "config.h"'
        for name in TRACEDIR DEFAULT_TRACEFILES DEFAULT_GIANT_TRACEFILES ALIGNMENT MAX_HEAP MAX_DENSE_HEAP \
            MAX_HEAP_SIZE UTIL_WEIGHT AVG_LIBC_THRUPUT MIN_SPACE MAX_SPACE REQ_SPACE MIN_SPEED MAX_SPEED \
            MIN_SPEED_RATIO MAX_SPEED_RATIO REQ_SPEED_RATIO PERF_THRESHHOLD CHECKPOINT_THRESHOLD ALT_GRADING; do
            printf '#ifdef %s\nvalue_%s %s\n#endif\n' $name $name $name ${name}_CHECKPOINT ${name}_CHECKPOINT ${name}_CHECKPOINT
        done
    } >"$scratch/ask.c"
    compile -E -P "$scratch/ask.c" >"$scratch/answers" 2>"$scratch/log" ||
        die "$shown/config.h cannot be read: $(grep error "$scratch/log" | sed 1q)"
    sed -n 's/^value_//p' "$scratch/answers" | sed -E "s/[ ,]*\$//; s/sizeof *\( *(size_t|long|[a-z]* *\*) *\)/$((bits / 8))/g"
}

# value NAME [DEFAULT]
value() {
    sed -n "s/^$1 //p" "$scratch/values" | grep . || printf '%s\n' "${2:-}"
}

# define NAME VALUE: nothing for an empty value.
define() {
    [ -z "$2" ] || printf '#define %s %s\n' "$1" "$2"
}

assume() {
    assumed="${assumed:+$assumed; }$1"
}

# ---- The parts of the settings ----

# Does mm.h change with -DDRIVER?
header_reads_driver() {
    [ -f "$folder/mm.h" ] && [ "$(compile -DDRIVER -E -P "$folder/mm.h" 2>&1)" != "$(compile -UDRIVER -E -P "$folder/mm.h" 2>&1)" ]
}

# The system call with which the course's memlib grows its heap, if any.
heap_call_setting() {
    [ -f "$folder/memlib.c" ] || return 0
    if ! eval "${CC:-cc}" '-w -c -o "$scratch/memlib.o" "$folder/memlib.c"' 2>/dev/null; then
        assume "that mem_sbrk makes no system call, as $shown/memlib.c does not compile here"
        return
    fi
    case $(nm -P "$scratch/memlib.o" | sed -n 's/^_*\([a-z]*\) U.*/ \1 /p') in
    *' mprotect '*) define HEAP_CALL HEAP_CALL_MPROTECT ;;
    *' sbrk '*) define HEAP_CALL HEAP_CALL_SBRK ;;
    esac
}

interface_settings() {
    ! accepts memlib.h '' || declares memlib.h mem_sbrk || declares memlib.h mm_sbrk ||
        die "$shown/memlib.h: this course's interface is not offered: it has no mem_sbrk."
    [ ! -f "$folder/mm.h" ] || compile -E -include tools/build/probes/no_arguments.h "$folder/mm.h" >/dev/null 2>&1 ||
        ! compile -E "$folder/mm.h" >/dev/null 2>&1 ||
        die "$shown/mm.h: this course's interface is not offered: its mm_init takes an argument."
    flags=$(makefile_words | grep -Ex -- '-D[A-Za-z_]+|-std=(gnu|c)(89|90|99|11|17|2x|23)' | grep -v DEBUG |
        sed 's/=c/=gnu/; s/gnu89/gnu99/; s/gnu90/gnu99/' | paste -s -d ' ' -)
    ! accepts mm.h 'int is_bool[_Generic(mm_init(), _Bool: 1)];' || define CMU_INTERFACE 1
    if accepts mm.h '' && ! accepts mm.h 'team_t ours = {.teamname = 0, .name1 = 0, .id1 = 0, .name2 = 0, .id2 = 0};'; then
        define HAS_TEAM 0
        flags="$flags -DNO_TEAM"
    fi
    if [ "$family" != classic ] || header_reads_driver; then flags="$flags -DDRIVER -Wno-unused-function"; fi
    define COURSE_CFLAGS "\"$flags\""
    [ -z "$(makefile_words)" ] || makefile_words | grep -Eqx -- '-O[1-3s]?' || define COURSE_IS_UNOPTIMISED 1
    define COURSE_BITS "$bits"
    define COURSE_WANTS_CLANG "$(makefile_words | grep -c 'clang' | sed 's/^[1-9].*/1/')"
    heap_call_setting
    define ALIGNMENT "$(value ALIGNMENT)"
    define MAX_HEAP "((size_t)$(value MAX_HEAP "$(value MAX_DENSE_HEAP "$(value MAX_HEAP_SIZE '(20 << 20)')")"))"
}

# The folder is the first that has one of the listed traces. With none, our stand-ins are used.
trace_settings() {
    list=$(value DEFAULT_TRACEFILES) giants=$(value DEFAULT_GIANT_TRACEFILES)
    [ -n "$list" ] || die "$shown/config.h: there is no DEFAULT_TRACEFILES"
    define DEFAULT_TRACEFILES "$list${giants:+, $giants}"
    [ -z "$giants" ] || { define GIANT_HEAP '((size_t)1 << 46)' && define GIANT_PENALTY 30; }
    [ $family != psu ] || define GIANT_HEAP MAX_HEAP
    named=$(value TRACEDIR | sed "s/\" *\"//g; s/\"//g; s|^~/|${HOME:-}/|")
    case $named in /*) ;; *) named=$folder/${named#./} ;; esac
    for each in "$named" "$folder/traces" "$folder"; do
        for name in $(printf '%s\n' "$list" | tr '",' '  '); do
            [ ! -f "$each/$name" ] || { define TRACEDIR "$(c_quote "${each%/}/")" && return; }
        done
    done
}

# The course's driver looks this machine's processor up in throughputs.txt. Ours takes one fixed row.
reference_speed() {
    rows=$(sed -n "s/.*:$1:\([0-9][0-9]*\).*/\1/p" "$folder/throughputs.txt" 2>/dev/null)
    printf '%s\n' "$rows" | grep -x "$2" || printf '%s\n' "${rows:-$2}" | tail -n 1
}

ratio_settings() {
    usual=9261
    [ $family = cmu ] || usual=16199
    reference=$(reference_speed regular $usual)
    assume "a reference speed of $reference Kops"
    define REFERENCE_THRUPUT "${reference}E3"
    define MIN_THRUPUT "($(value MIN_SPEED_RATIO 0) * REFERENCE_THRUPUT)"
    define AVG_LIBC_THRUPUT "($(value MAX_SPEED_RATIO) * REFERENCE_THRUPUT)"
    define FLOOR_UTIL "$(value REQ_SPACE)"
    define FLOOR_THRUPUT "($(value REQ_SPEED_RATIO 0) * REFERENCE_THRUPUT)"
    case $driver in *harm* | *geom*) define HARMONIC_THRUPUT 1 ;; '') [ $family = psu ] || define HARMONIC_THRUPUT 1 ;; esac
    [ -z "$(value DEFAULT_GIANT_TRACEFILES)" ] || define GLOBALS_PENALTY 20
    [ $family = psu ] || reference=$(reference_speed checkpoint 13193)
    define CHECKPOINT_FORMULA ".util_weight = $(value UTIL_WEIGHT_CHECKPOINT UTIL_WEIGHT), \
.util = {$(value MIN_SPACE_CHECKPOINT MIN_UTIL), $(value MAX_SPACE_CHECKPOINT MAX_UTIL)}, \
.throughput = {$(value MIN_SPEED_RATIO_CHECKPOINT 0) * ${reference}E3, \
$(value MAX_SPEED_RATIO_CHECKPOINT "$(value MAX_SPEED_RATIO)") * ${reference}E3}, .util_floor = $(value REQ_SPACE_CHECKPOINT 0)"
}

# The formula itself is in the course's mdriver.c. This only checks that it looks like its family's.
formula_settings() {
    driver=$(code_of mdriver.c)
    define UTIL_WEIGHT "$(value UTIL_WEIGHT)"
    define MIN_UTIL "$(value MIN_SPACE)"
    define MAX_UTIL "$(value MAX_SPACE)"
    define AUTOLAB_PASS_MARK "$(value PERF_THRESHHOLD)"
    define CHECKPOINT_MARK "$(value CHECKPOINT_THRESHOLD)"
    define TOTAL_POINTS "$(printf '%s\n' "$driver" | sed -n 's/.*perfindex=(p1+p2)\*\([0-9][0-9.]*\);.*/\1/p')"
    case $family in
    cmu | psu) ratio_settings ;;
    *)
        define MIN_THRUPUT "$(value MIN_SPEED)"
        define AVG_LIBC_THRUPUT "$(value MAX_SPEED "$(value AVG_LIBC_THRUPUT)")"
        ;;
    esac
    case $family,$driver,$(grep -c ^ALT_GRADING "$scratch/values") in
    classic,*testcase*) define PARTIAL_CREDIT 1 && style=TSINGHUA ;;
    classic,*'p1=UTIL_WEIGHT*avg_mm_util;'*'avg_mm_throughput/AVG_LIBC_THRUPUT'*'perfindex=(p1+p2)*'*) ;;
    pku,*'perfindex=(p1+p2)*'*,0 | cmu,?*,0 | psu,?*,0) ;;
    *,,*) assume "the usual formula, as there is no mdriver.c" ;;
    *) assume "the usual formula, though $shown/mdriver.c seems to have another" ;;
    esac
}

read_handout() {
    bits=64 assumed=''
    ! makefile_words | grep -qx -- -m32 || bits=32
    [ -n "$(makefile_words)" ] || assume "a 64-bit build, as no Makefile gives the compiler's flags"
    read_values >"$scratch/values"
    case $(cut -d ' ' -f 1 "$scratch/values" | paste -s -d ' ' -) in
    *MAX_HEAP_SIZE*MAX_SPEED_RATIO*) family=psu style=PSU && define CMU_FAMILY 1 ;;
    *MAX_SPEED_RATIO*) family=cmu style=CMU && define CMU_FAMILY 1 ;;
    *MAX_SPEED*) family=pku style=PKU && define PKU_FAMILY 1 ;;
    *AVG_LIBC_THRUPUT*) family=classic style=CLASSIC ;;
    *) die "$shown/config.h: this is no malloc lab that malloclab knows: it has no AVG_LIBC_THRUPUT, MAX_SPEED or MAX_SPEED_RATIO." ;;
    esac
    define COURSE_NAME "\"$family\""
    define COURSE_SOURCE "$(c_quote "$shown/config.h")"
    interface_settings
    trace_settings
    formula_settings
    define REPORT_STYLE "STYLE_$style"
    [ -z "$assumed" ] || define COURSE_ASSUMED "$(c_quote "$assumed")"
}

# A package has the folder as it was read when the package was made.
for name in config.h mm.h memlib.h contracts.h course_settings.h; do
    [ ! -f "$folder/$name" ] || cat "$folder/$name" >"$2/$name"
done
[ -f "$folder/course_settings.h" ] || read_handout >"$2/course_settings.h"
