# shellcheck shell=sh disable=SC2154
# For course.sh: writes course_settings.h for a course's own handout. It runs in a copy of the handout.

# accepts HEADER CODE: does that code compile after the handout's header? The header may lean on ones
# that the course's own files include before it.
accepts() {
    [ -f "$out/$1" ] && printf '%s\n' "$2" |
        compile_as mm.c -include stdio.h -include stdint.h -include stdbool.h -include "$out/$1" -fsyntax-only -xc - 2>/dev/null
}

# declares HEADER NAME
declares() {
    accepts "$1" "int size = sizeof &$2;"
}

# The compiler reads $config, as it does for the course's driver. Each setting becomes a line "NAME VALUE".
read_values() {
    {
        printf '#include %s\n' "$(c_quote "$out/$config")"
        for name in TRACEDIR DEFAULT_TRACEFILES DEFAULT_GIANT_TRACEFILES ALIGNMENT MAX_HEAP MAX_DENSE_HEAP \
            MAX_HEAP_SIZE UTIL_WEIGHT AVG_LIBC_THRUPUT MIN_SPACE MAX_SPACE REQ_SPACE MIN_SPEED MAX_SPEED MIN_THROUGHPUT \
            MAX_THROUGHPUT MIN_SPEED_RATIO MAX_SPEED_RATIO REQ_SPEED_RATIO PERF_THRESHHOLD CHECKPOINT_THRESHOLD; do
            printf '#ifdef %s\nvalue_%s %s\n#endif\n' $name $name $name ${name}_CHECKPOINT ${name}_CHECKPOINT ${name}_CHECKPOINT
        done
    } >"$scratch/ask.c"
    compile_as mdriver.c -E -P "$scratch/ask.c" >"$scratch/answers" 2>"$scratch/log" ||
        die "$shown/$config cannot be read: $(grep error "$scratch/log" | sed 1q)"
    sed -n 's/^value_//p' "$scratch/answers" | sed -E "s/[ ,]*\$//; s/sizeof *\( *(size_t|long|[a-z]* *\*) *\)/$((bits / 8))/g"
}

# value NAME [DEFAULT]
value() {
    sed -n "s/^$1 //p" "$scratch/values" | grep . || printf '%s\n' "${2:-}"
}

assume() {
    assumed="${assumed:+$assumed; }$1"
}

# Turns the C string of a TRACEDIR into a full path.
as_folder() {
    path=$(sed "s/\" *\"//g; s/\"//g; s|^~/|${HOME:-}/|")
    case $path in /*) printf '%s\n' "$path" ;; *) printf '%s\n' "$folder/${path#./}" ;; esac
}

# ---- The allocator ----

require_our_interface() {
    ! accepts memlib.h '' || declares memlib.h mem_sbrk || declares memlib.h mm_sbrk ||
        die "$shown/memlib.h: this course's interface is not offered: it has no mem_sbrk."
    [ ! -f "$out/mm.h" ] || compile_as mm.c -E -include "$root/tools/build/probes/no_arguments.h" "$out/mm.h" >/dev/null 2>&1 ||
        ! compile_as mm.c -E "$out/mm.h" >/dev/null 2>&1 ||
        die "$shown/mm.h: this course's interface is not offered: its mm_init takes an argument."
}

# flags_like PATTERN: those of the allocator, on one line. They pass through make and the shell, so
# only plain ones are taken.
flags_like() {
    command_for mm.c | grep -Ex -- "$1" | grep -Ex -- '[A-Za-z0-9_=,.+-]+' | paste -s -d ' ' -
}

# With no Makefile to ask: does mm.h change with -DDRIVER?
header_reads_driver() {
    [ -f "$out/mm.h" ] && [ "$(run_cc -DDRIVER -E -P "$out/mm.h" 2>&1)" != "$(run_cc -UDRIVER -E -P "$out/mm.h" 2>&1)" ]
}

# The driver reads `team` as these five strings, in this order.
has_classic_team() {
    accepts mm.h '#include <stddef.h>
        #define AT(n, field) (offsetof(team_t, field) == n * sizeof(char *) && _Generic(team.field, char *: 1, const char *: 1))
        int same[AT(0, teamname) && AT(1, name1) && AT(2, id1) && AT(3, name2) && AT(4, id2) ? 1 : -1];'
}

# COURSE_OWN_CFLAGS are for `make handin`, which compiles as the course does. COURSE_CFLAGS are for
# scoring: they leave out -Werror, and allow what today's compilers allow.
flag_settings() {
    meaning='-[DU].*|-f(no-)?((un)?signed-char|wrapv|short-enums|common|builtin.*)|-march=.*'
    own=$(flags_like "$meaning|-std=.*|-ansi|-W[^,]*|-w|-pedantic.*|-O.*")
    flags=$(flags_like "$meaning|-std=.*|-Wno-.*" | sed -E 's/-std=c/-std=gnu/; s/-std=gnu(89|90)/-std=gnu99/')
    if [ -z "$has_commands" ] && { [ "$family" != classic ] || header_reads_driver; }; then
        own=-DDRIVER flags='-DDRIVER -Wno-unused-function'
    fi
    ! command_for mm.c | grep -Eq -- '^-D.*[^A-Za-z0-9_=,.+-]' || assume "that mm.c needs no -D flag with quotes or blanks"
    if accepts mm.h '' && ! has_classic_team; then
        define HAS_TEAM 0
        flags="$flags -DNO_TEAM"
    fi
    define COURSE_CFLAGS "\"$flags\""
    define COURSE_OWN_CFLAGS "\"$own\""
    [ -z "$has_commands" ] || command_for mm.c | grep -x -- '-O.*' | tail -n 1 | grep -qvx -- -O0 || define COURSE_IS_UNOPTIMISED 1
    compiler=$(command_for mm.c | sed 1q)
    [ -n "$has_commands" ] || [ -z "$(value DEFAULT_GIANT_TRACEFILES)" ] || compiler=clang # CMU's giant traces need it.
    case $compiler in *clang*) define COURSE_WANTS_CLANG 1 ;; esac
    define COURSE_BITS "$bits"
}

helper_settings() {
    helpers=
    for name in $(objects_of helper); do
        cat "./$(source_named "$name.c")" >"$out/$name.c"
        helpers="${helpers:+$helpers }$name.c"
    done
    define COURSE_HELPERS "${helpers:+\"$helpers\"}"
}

# Some courses have these two in memlib.h, which an allocator may have included already.
heap_settings() {
    printf '#undef %s\n' ALIGNMENT MAX_HEAP
    define ALIGNMENT "$(value ALIGNMENT 8)"
    define MAX_HEAP "((size_t)$(value MAX_HEAP "$(value MAX_DENSE_HEAP "$(value MAX_HEAP_SIZE '(20 << 20)')")"))"
    [ -n "$(value ALIGNMENT)" ] || assume "8-byte alignment"
    if uses memlib mprotect; then
        define HEAP_CALL HEAP_CALL_MPROTECT
    elif uses memlib sbrk; then
        define HEAP_CALL HEAP_CALL_SBRK
    elif grep -q 'memlib\.c$' "$scratch/sources" && [ ! -f objects/memlib.o ]; then
        assume "that mem_sbrk makes no system call, as its memlib.c does not compile here"
    fi
}

# ---- The traces ----

# Prints the traces of the first folder that has any, as a list of C strings.
list_all_traces() {
    for each in "$folder/traces" "$folder"; do
        for path in "$each"/*.rep; do [ ! -f "$path" ] || printf '%s\n' "$(c_quote "${path##*/}")"; done |
            paste -s -d , - | grep . && return
    done
}

# The folder is the first that has one of the listed traces. With none, our stand-ins are used.
trace_settings() {
    giants=$(value DEFAULT_GIANT_TRACEFILES)
    define DEFAULT_TRACEFILES "$traces${giants:+, $giants}"
    [ -z "$giants" ] || { define GIANT_HEAP '((size_t)1 << 46)' && define GIANT_PENALTY 30 && define GLOBALS_PENALTY 20; }
    [ "$family" != psu ] || define GIANT_HEAP MAX_HEAP
    for each in "$(value TRACEDIR | as_folder)" "$folder/traces" "$folder"; do
        for name in $(printf '%s\n' "$traces" | tr '",' '  '); do
            [ ! -f "$each/$name" ] || { define TRACEDIR "$(c_quote "${each%/}/")" && return; }
        done
    done
}

# ---- The formula ----

# The course's driver looks this machine's processor up in throughputs.txt. Ours takes one fixed row.
reference_speed() {
    rows=$(sed -n "s/.*:$1:\([0-9][0-9]*\).*/\1/p" "$folder/throughputs.txt" 2>/dev/null)
    printf '%s\n' "$rows" | grep -x "$2" || printf '%s\n' "${rows:-$2}" | tail -n 1
}

# For the check, its driver must find that row for this machine.
offer_reference_speed() {
    processor=$(sed -n 's/^model name[^:]*://p' /proc/cpuinfo 2>/dev/null | sed 1q | tr -d ' \t')
    printf '%s:%s:%s\n' "$processor" regular "$1" "$processor" checkpoint "$1" >throughputs.txt
}

ratio_settings() {
    usual=9261
    [ "$family" = cmu ] || usual=16199
    reference=$(reference_speed regular $usual)
    assume "a reference speed of $reference Kops"
    offer_reference_speed "$reference"
    define REFERENCE_THRUPUT "${reference}E3"
    define MIN_THRUPUT "($(value MIN_SPEED_RATIO 0) * REFERENCE_THRUPUT)"
    define AVG_LIBC_THRUPUT "($(value MAX_SPEED_RATIO) * REFERENCE_THRUPUT)"
    define FLOOR_UTIL "$(value REQ_SPACE)"
    define FLOOR_THRUPUT "($(value REQ_SPEED_RATIO 0) * REFERENCE_THRUPUT)"
    [ "$family" = psu ] || { define HARMONIC_THRUPUT 1 && reference=$(reference_speed checkpoint 13193); }
    define CHECKPOINT_FORMULA ".util_weight = $(value UTIL_WEIGHT_CHECKPOINT UTIL_WEIGHT), \
.util = {$(value MIN_SPACE_CHECKPOINT MIN_UTIL), $(value MAX_SPACE_CHECKPOINT MAX_UTIL)}, \
.throughput = {$(value MIN_SPEED_RATIO_CHECKPOINT 0) * ${reference}E3, \
$(value MAX_SPEED_RATIO_CHECKPOINT "$(value MAX_SPEED_RATIO)") * ${reference}E3}, .util_floor = $(value REQ_SPACE_CHECKPOINT 0)"
}

formula_settings() {
    define UTIL_WEIGHT "$(value UTIL_WEIGHT)"
    define MIN_UTIL "$(value MIN_SPACE)"
    define MAX_UTIL "$(value MAX_SPACE)"
    define AUTOLAB_PASS_MARK "$(value PERF_THRESHHOLD)"
    define CHECKPOINT_MARK "$(value CHECKPOINT_THRESHOLD)"
    case $family in
    cmu | psu) ratio_settings ;;
    *)
        define MIN_THRUPUT "$(value MIN_SPEED "$(value MIN_THROUGHPUT)")"
        define AVG_LIBC_THRUPUT "$(value MAX_SPEED "$(value MAX_THROUGHPUT "$(value AVG_LIBC_THRUPUT)")")"
        ;;
    esac
}

# The formula itself is in the course's mdriver.c, so only that driver can confirm it.
checked_formula_settings() {
    formula_settings >"$scratch/formula"
    cat "$scratch/formula"
    define DEFAULT_TRACEFILES "$traces" >>"$scratch/formula"
    answer=$(check_formula "$scratch/formula") || answer='it did not print a score in a trial here, so its formula is not known'
    grep -q 'mdriver\.c$' "$scratch/sources" || answer='there is no mdriver.c, so its formula is not known'
    case $answer in
    '#'*) printf '%s\n' "$answer" ;;
    *) assume 'the usual formula' && define COURSE_DOUBT "$(c_quote "$answer")" ;;
    esac
    case $family,$answer in classic,*'PARTIAL_CREDIT 1'*) style=TSINGHUA ;; esac
}

# ---- All of them ----

choose_family() {
    case $(cut -d ' ' -f 1 "$scratch/values" | paste -s -d ' ' -) in
    *MAX_HEAP_SIZE*MAX_SPEED_RATIO*) family=psu style=PSU && define CMU_FAMILY 1 ;;
    *MAX_SPEED_RATIO*) family=cmu style=CMU && define CMU_FAMILY 1 ;;
    *MAX_SPEED*) family=pku style=PKU && define PKU_FAMILY 1 ;;
    *) family=classic style=CLASSIC ;;
    esac
}

write_settings() {
    list_header_folders | while IFS= read -r each; do copy_files "$each" '*.h'; done
    config=config.h bits=64 assumed='' is_bool=0 has_commands=$(source_named mm.c)
    [ -f "$out/config.h" ] || config=memlib.h
    [ -f "$out/$config" ] || die "$shown: there is no config.h, so this is not a course's handout."
    ! command_for mm.c | grep -qx -- -m32 || bits=32
    [ -n "$has_commands" ] || assume "a 64-bit build, as no Makefile gives the compiler's flags$(make_error)"
    require_our_interface
    read_values >"$scratch/values"
    traces=$(value DEFAULT_TRACEFILES)
    [ -n "$traces" ] || { traces=$(list_all_traces) && assume 'that every trace in its folder counts'; } ||
        die "$shown/$config: there is no DEFAULT_TRACEFILES, and no trace in the folder or in its traces/."
    compile_objects

    choose_family
    define COURSE_NAME "\"$family\""
    define COURSE_SOURCE "$(c_quote "$shown/$config")"
    ! accepts mm.h 'int is_bool[_Generic(mm_init(), _Bool: 1)];' || is_bool=1
    define CMU_INTERFACE $is_bool
    flag_settings
    helper_settings
    heap_settings
    trace_settings
    checked_formula_settings
    define REPORT_STYLE "STYLE_$style"
    [ -z "$assumed" ] || define COURSE_ASSUMED "$(c_quote "$assumed")"
}
