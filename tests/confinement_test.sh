# shellcheck shell=sh disable=SC2034,SC2154,SC2086,SC2016
# A submission reaches nothing outside its own process, and the driver does not take its word.
set -eu
. tests/class.sh

# doing FILE STATEMENTS [DEFINITIONS]: an allocator whose mm_init does that first.
doing() {
    {
        printf '#define _GNU_SOURCE\n'
        printf '#include <%s.h>\n' fcntl signal stdio stdlib string sys/socket unistd
        sed 's/^int mm_init(void)$/static int init(void)/' "$root/variants/naive.c"
        printf '%s\n' "${3:-}" "int mm_init(void) { $2 return init(); }" "/* $tmp */"
    } >"$1"
}

# With no rules in between, these are the very calls that assembly could make.
test_the_allocators_process_is_refused_files_sockets_and_processes() {
    needs_confinement
    echo secret >"$tmp/private"
    doing "$tmp/mm.c" 'printf("%d %d %d %d %d %d\n", open(PRIVATE, O_RDONLY), creat(PRIVATE "2", 0600), unlink(PRIVATE),
        socket(AF_UNIX, SOCK_STREAM, 0), fork(), kill(getppid(), 0));' "#define PRIVATE \"$tmp/private\""
    skip_forms=%
    build "$tmp/mm.c"
    trace t.rep 'a 0 8'
    drive 0 --confine -c "$tmp/t.rep"
    cat "$tmp/out" "$tmp/err" >"$tmp/all"
    has_line "$tmp/all" '^-1 -1 -1 -1 -1 -1$'
    equal "$(echo "$tmp"/private*)" "$tmp/private"
}

test_a_confined_allocator_can_print_and_abort() {
    needs_native
    doing "$tmp/mm.c" 'fprintf(stderr, "giving up\n"); abort();'
    skip_forms=%
    build "$tmp/mm.c"
    trace t.rep 'a 0 8'
    drive 1 --confine --strict --no-cause -c "$tmp/t.rep"
    cat "$tmp/out" "$tmp/err" >"$tmp/all"
    has_line "$tmp/all" 'giving up'
    has_line "$tmp/all" 'mm_init.*abort'
}

test_the_compiler_reads_only_its_own_folder() {
    needs_confinement
    mkdir "$tmp/own"
    echo 'int secret;' | tee "$tmp/private.h" >"$tmp/own/own.h"
    echo '#include "own.h"' >"$tmp/own/good.c"
    echo '#include "../private.h"' >"$tmp/own/include.c"
    printf '__asm__(".incbin \\"%s\\"");\n' "$tmp/private.h" >"$tmp/own/incbin.c"
    set -- env TMPDIR="$tmp/own" "$BUILD/tools/grade/confine" $CC -c
    run 0 "$@" -o "$tmp/own/out.o" "$tmp/own/good.c"
    for file in include incbin; do
        run 0 $CC -c -o "$tmp/own/out.o" "$tmp/own/$file.c"
        run 1 "$@" -o "$tmp/own/out.o" "$tmp/own/$file.c"
    done
    run 1 "$@" -o "$tmp/out.o" "$tmp/own/good.c"
}

slow_test_grade_shows_no_one_anothers_file() {
    needs_confinement
    new_class
    hands_in ann.c
    echo 'private words' >"$tmp/private"
    doing line.c '' "$(printf '#line 1 "%s"\n#error' "$tmp/private")"
    printf '#include "%s"\n#if 0\nmm_init() {} mm_malloc() {}\n#endif\n' "$tmp/class/ann.c" >copy.c
    doing fat.c '' 'const char fat[150 << 20] = {1};'
    grade_class
    row ann.c 99,
    for student in line.c copy.c fat.c; do row $student '0,"mm.c does not compile'; done
    ! grep -r 'private words' "$tmp/feedback" "$tmp/out.csv" || fail "a private file was shown"
}

slow_test_the_rules_judge_the_optimised_form_too() {
    doing "$tmp/call.c" "$(printf '\n#ifdef __OPTIMIZE__\nremove("%s");\n#endif\n ' "$tmp/private")"
    run 2 make_here rules MM="$tmp/call.c"
    has_line out '`remove`, which has no place'
    doing "$tmp/fortified.c" 'char text[9]; snprintf(text, 9, "%d", rand()); printf("%s %d", text, 1);'
    run 0 make_here rules MM="$tmp/fortified.c" CFLAGS='-O2 -g -D_FORTIFY_SOURCE=2 -fstack-protector-all' BUILD="build/fortified-$$"
    rm -r "build/fortified-$$"
    needs readelf
    doing "$tmp/early.c" '' "$(printf '#ifdef __OPTIMIZE__\n__attribute__((constructor)) static void early(void) { puts(""); }\n#endif')"
    run 2 make_here rules MM="$tmp/early.c"
    has_line out constructor

    : >"$tmp/private"
    run 0 make_here compare MMS="$tmp/call.c $tmp/early.c"
    has_line out 'is not run: it uses `remove`'
    [ -e "$tmp/private" ] || fail "compare ran a file that grade refuses"
}

slow_test_an_allocator_cannot_take_the_machines_memory() {
    needs_confinement
    doing "$tmp/mm.c" 'for (int i = 0; i < 1500; i++) { hog = malloc(1 << 20); memset(hog, 1, 1 << 20); usleep(100); }' 'char *volatile hog;'
    skip_forms=%
    build "$tmp/mm.c"
    trace t.rep 'a 0 8'
    drive 1 --confine --strict --no-cause --json -c "$tmp/t.rep"
    has_line out '"message": "mm_init .*memory'
}

slow_test_a_write_above_the_heap_makes_the_row_check() {
    new_class
    doing ann.c '((char *)mem_heap_lo())[1 << 20] = 1;'
    grade_class
    row ann.c '99,"The score may be wrong: .*above the top of the heap.*"check"'
}

# The program that proves the confinement is replaced by one that finds a gap.
slow_test_grade_stops_where_it_cannot_confine() {
    new_class
    hands_in ann.c
    cd "$root"
    cd "$(project_copy)"
    root=$PWD
    sed 's/= confinement_gap();/= "a layer is missing";/' tools/grade/confine.c | write_whole tools/grade/confine.c
    run 2 make_here grade MMS="$tmp/class" TRACES="$tmp/suite" UNCONFINED=
    has_line err 'cannot be confined on this system: a layer is missing'
    has_line err 'throwaway container.*UNCONFINED=1'
    grade_class UNCONFINED=1
    row ann.c 99,
}
