# shellcheck shell=sh disable=SC2154,SC2086,SC2016
# A course's own handout gives the rules. Each family has a small one here.
set -eu

# handout: makes $tmp/"their lab" with two traces, and reads its config.h from standard input.
handout() {
    lab="$tmp/their lab"
    mkdir -p "$lab/traces"
    cat >"$lab/config.h"
    printf '#include <stddef.h>\nvoid *mem_sbrk(int), *mem_memcpy(void *, const void *, size_t);\n' >"$lab/memlib.h"
    printf '#include <stdio.h>\nint mm_init(void);\nvoid *mm_malloc(size_t), mm_free(void *);\n' >"$lab/mm.h"
    printf '1\n2\n3\n1\na 0 1000\na 1 24\nf 0\n' >"$lab/traces/one.rep"
    printf '2\n1\n1\n1\na 0 4000\n' >"$lab/traces/two.rep"
    cp "$lab/traces/two.rep" "$lab/traces/unlisted.rep"
}

classic_handout() {
    handout <<'END'
#define TRACEDIR "/no/such/server/traces/"
#define DEFAULT_TRACEFILES "one.rep", /* "unlisted.rep", */ \
    "two.rep",
// #define AVG_LIBC_THRUPUT 600E3
#define AVG_LIBC_THRUPUT 1E3
#if 0
#define UTIL_WEIGHT .60
#else
#define UTIL_WEIGHT .25
#endif
#define ALIGNMENT (2 * sizeof(size_t))
#define MAX_HEAP (40*(1<<20))
END
    printf 'FAST = -O2 -DNDEBUG\nCFLAGS = -Wall $(FAST) # -m32\nmdriver: mdriver.o mm.o memlib.o\n' >"$lab/Makefile"
}

# Gives it a driver and a memlib that work.
with_driver() {
    cp tests/fixtures/course_driver.c "$lab/mdriver.c"
    printf 'size_t mem_heapsize(void);\nvoid mem_init(void);\n' >>"$lab/memlib.h"
    cat >"$lab/memlib.c" <<'END'
#include "memlib.h"
static char heap[1 << 20];
static size_t size;
void mem_init(void) { size = 0; }
void *mem_sbrk(int more) { return heap + (size += more) - more; }
size_t mem_heapsize(void) { return size; }
END
}

# Reads it into $tmp/read, and leaves the settings in $tmp/out.
read_handout() {
    rm -rf "$tmp/read" && mkdir "$tmp/read"
    run 0 env BUILD="$tmp/build" sh tools/build/course.sh "$lab" "$tmp/read"
    cp "$tmp/read/course_settings.h" "$tmp/out"
}

test_the_formula_is_checked_with_the_courses_own_driver() {
    needs_native
    classic_handout
    with_driver
    read_handout
    has_line out '^#define TOTAL_POINTS 100$'
    lacks_line out 'DOUBT|ASSUMED|PARTIAL_CREDIT 1'
}

slow_test_another_formula_is_learned_or_else_named_in_a_warning() {
    needs_native
    classic_handout
    with_driver
    echo '#define SCORE (0.8 * usual * valid / count)' >>"$lab/config.h"
    read_handout
    has_line out '^#define TOTAL_POINTS 80$'
    has_line out '^#define PARTIAL_CREDIT 1$'
    lacks_line out DOUBT

    printf '#undef SCORE\n#define SCORE (usual / 2 + 10)\n' >>"$lab/config.h"
    cd "$(project_copy)"
    link_with 0 variants/naive.c COURSE="$lab" SKIP_FORMS=%
    run 0 "$tmp/driver"
    has_line out "^Warning: the course's own driver may give another score: it has a formula of its own"
}

slow_test_the_handouts_own_make_gives_flags_headers_and_helpers() {
    needs_native
    classic_handout
    with_driver
    mkdir "$lab/include"
    sed '/DEFAULT_TRACEFILES/,/two.rep/d' "$lab/config.h" >"$lab/include/config.h"
    rm "$lab/config.h"
    echo '#define SHORT_LIST "two.rep"' >>"$lab/include/config.h"
    echo 'int list_start(void);' >"$lab/list.h"
    echo 'int list_table[99]; int list_start(void) { return 0; }' >"$lab/list.c"
    cat >"$lab/Makefile" <<'END'
CFLAGS = -Iinclude $(MORE) '-DANSWER=42'
all: MORE = -O3 -DNDEBUG
all: mdriver
mdriver: mdriver.o mm.o memlib.o list.o
mdriver.o: CFLAGS += -D DEFAULT_TRACEFILES=SHORT_LIST
END
    { printf '#include "list.h"\n_Static_assert(ANSWER == 42 && NDEBUG, "");\n' &&
        sed 's/^    return 0;/    return list_start();/' variants/naive.c; } >"$tmp/mine.c"
    find "$lab" | sort >"$tmp/before"
    cd "$(project_copy)"
    link_with 0 "$tmp/mine.c" COURSE="$lab"
    run 0 "$tmp/driver" --json
    equal "$(each_trace name) $(total assumed)$(total 'warnings.*')" 'two.rep '
    find "$lab" | sort | cmp - "$tmp/before"
}

slow_test_a_team_with_other_fields_is_neither_read_nor_a_broken_rule() {
    classic_handout
    echo 'typedef struct { long year; char *teamname, *name1, *id1, *name2, *id2; } team_t; extern team_t team;' >>"$lab/mm.h"
    { cat variants/naive.c && echo 'team_t team = {.year = 2026};'; } >"$tmp/mine.c"
    cd "$(project_copy)"
    link_with 0 "$tmp/mine.c" COURSE="$lab" SKIP_FORMS=%
    run 0 $EMULATOR "$tmp/driver"
    lacks_line out '^Team|rule is broken'
}

slow_test_a_handout_with_no_config_h_runs_with_a_warning() {
    classic_handout
    rm "$lab/config.h"
    echo '#define ALIGNMENT 32' >>"$lab/memlib.h"
    cd "$(project_copy)"
    link_with 0 variants/naive.c COURSE="$lab" SKIP_FORMS=%
    run 0 $EMULATOR "$tmp/driver"
    has_line out '^Course: from .*/memlib.h \(classic; 32-byte alignment, 20 MiB, 3 traces'
    has_line out "^Warning: the course's own driver may give another score"
}

slow_test_the_handed_in_copy_compiles_in_the_courses_folder() {
    classic_handout
    cp tests/headers/memlib.h "$lab"
    cd "$(project_copy)"
    for family in ustc cmu; do
        cp tests/headers/$family/*.h "$lab"
        run 0 make_here handin COURSE="$lab" TEAM=t HANDINDIR="$tmp" SKIP_FORMS=%
        lacks_line err 'Warning: it '
        has_line out 'one.rep'
        cp "$tmp/t-1-mm.c" "$lab/mm.c"
        run 0 quiet_make -B -C "$lab" mm.o
    done
}

slow_test_a_classic_handout_with_the_installed_command() {
    needs_64_bits
    classic_handout
    cp variants/naive.c "$lab/mm.c"
    run 0 make_here install PREFIX="$tmp/prefix"
    cd "$lab"
    unset COURSE
    find . | sort >"$tmp/before"
    run 0 env CC="$test_cc" "$tmp/prefix/bin/malloclab" -v --save-json "$tmp/json"
    has_line out '^Course: from ./config.h \(classic; 16-byte alignment, 40 MiB, 2 traces, 25/75, cap 1 Kops\)$'
    has_line out '^Assumed: the usual formula'
    lacks_line out 'stand-ins'
    find . | sort | cmp - "$tmp/before"
    cp "$tmp/json" "$tmp/out"
    equal "$(each_trace name | xargs)" 'one.rep two.rep'
    holds "($(total score) - 75 - 25 * (1024 / 1072 + 4000 / 4016) / 2) ^ 2 < 1e-6"

    # Flags may come first, and the course's alignment decides.
    sed 's/ALIGNMENT/8/g' mm.c >eight.c
    run 1 env CC="$test_cc" "$tmp/prefix/bin/malloclab" --no-cause eight.c
    has_line out 'not aligned to 16 bytes'
}

slow_test_an_older_cmu_handout_and_its_grader() {
    handout <<'END'
#define TRACEDIR "./traces/"
#define DEFAULT_TRACEFILES "one.rep", "two.rep", "gone.rep"
#define MAX_SPEED 1000
#define MIN_SPACE 0.5
#define MAX_SPACE 0.75
#define UTIL_WEIGHT .5
#define ALIGNMENT 8
#define MAX_HEAP (1 << 20)
END
    mkdir "$tmp/class"
    cp variants/naive.c "$tmp/class/ann.c"
    cd "$(project_copy)"
    run 0 make_here COURSE="$lab" MM=variants/naive.c
    run 0 $EMULATOR ./mdriver
    has_line out '^Perf index = 50 \(util\) & 50 \(thru\) = 100/100$'
    has_line out '^Warning: .* missing in .*: gone.rep$'
    run 0 make_here grade COURSE="$lab" MMS="$tmp/class" CSV="$tmp/out.csv"
    has_line "$tmp/out.csv" '^"?ann.*,100(\.0*)?,'
}

slow_test_a_newer_cmu_handout() {
    needs_64_bits
    handout <<'END'
#define TRACEDIR "./traces/"
#define DEFAULT_TRACEFILES "one.rep", "two.rep"
#define MIN_SPEED_RATIO 0.3
#define MAX_SPEED_RATIO 0.5
#define MIN_SPACE 0.25
#define MAX_SPACE 0.5
#define UTIL_WEIGHT .6
#define ALIGNMENT 16
#define MAX_DENSE_HEAP (100 * (1UL << 20))
END
    printf '#include <stdbool.h>\nbool mm_init(void);\n' >"$lab/mm.h"
    cp memlib.h "$lab"
    printf 'old:regular:9\nnew:regular:2\n' >"$lab/throughputs.txt"
    cd "$(project_copy)"
    run 0 make_here COURSE="$lab" MM=tools/package/handout/cmu_starter.c
    run 0 $EMULATOR ./mdriver --json
    equal "$(total course) $(total cap_kops) $(total assumed | cut -d ';' -f 2)" 'cmu 1  a reference speed of 2 Kops'
}

slow_test_a_handout_that_is_not_offered_gets_one_sentence() {
    classic_handout
    echo 'int mm_init(range_t **ranges);' >"$lab/mm.h"
    run 2 sh tools/build/course.sh "$lab" "$lab/traces"
    equal "$(cat "$tmp/err")" "$lab/mm.h: this course's interface is not offered: its mm_init takes an argument."
    echo 'void *mem_map(size_t); /* no mem_sbrk */' >"$lab/memlib.h"
    run 2 make_here COURSE="$lab"
    has_line err 'not offered: it has no mem_sbrk'
    sed 's/mem_sbrk/mem_map/' variants/naive.c >"$tmp/pages.c"
    link_with 1 "$tmp/pages.c" MMFLAGS=-w
    equal "$(grep -c . "$tmp/err")" 1
    has_line err 'interface is not offered: its memlib has mem_map'
}

test_a_folder_with_most_of_the_list_runs_that_and_names_the_rest() {
    build variants/naive.c
    mkdir "$tmp/some"
    for name in amptjp cccp cp-decl coalescing random random2 binary binary2 realloc realloc2 other; do
        echo 'a 0 8' >"$tmp/some/$name-bal.rep"
    done
    for name in ar objdump size strings; do
        drive 0 --json -t "$tmp/some"
        equal "$(each_trace name | wc -l | xargs) $(total stand_ins)" '10 false'
        has_line out 'missing in .*: expr-bal.rep'
        echo 'a 0 8' >"$tmp/some/$name-bal.rep"
    done
    rm "$tmp/some/amptjp-bal.rep" "$tmp"/some/c[cp]*.rep
    drive 0 -t "$tmp/some"
    has_line out '^These are stand-ins'
}

slow_test_an_edit_of_our_own_config_is_honoured() {
    cd "$(project_copy)"
    mkdir "$tmp/home"
    sed 's|^#define HANDOUT_IS_STRICT 1|&\
#define DEFAULT_TRACEFILES "amptjp-bal.rep", "binary-bal.rep"\
#define TRACEDIR "~/mine"|' "$root/config.h" >config.h
    run 0 make_here MM=variants/naive.c
    run 2 env HOME="$tmp/home" $EMULATOR ./mdriver
    has_line err "^$tmp/home/mine/: .*TRACEDIR in config.h"
    cp -R traces "$tmp/home/mine"
    run 0 env HOME="$tmp/home" $EMULATOR ./mdriver --json
    equal "$(each_trace name | xargs)" 'ar-bal.rep binary-bal.rep'
}

test_mm_check_is_called_even_if_it_is_static() {
    { cat variants/naive.c && echo 'static int mm_check(void) { return mem_heapsize() < 100; }'; } |
        sed 's/mm_checkheap/unused/' >"$tmp/checked.c"
    build "$tmp/checked.c"
    trace t.rep 'a 0 8' 'a 1 200'
    drive 0 -c "$tmp/t.rep"
    drive 1 -D --no-cause -c "$tmp/t.rep"
    has_line out 'line 2\]: mm_check, called after mm_malloc'
}

slow_test_bool_needs_no_include_and_a_prototype_no_types() {
    { echo 'static bool is_odd(n);' && sed '/stdbool/d' variants/naive.c; } >"$tmp/new.c"
    [ -z "$IS_CLANG" ] || sed 's/(n);/();/' "$tmp/new.c" | write_whole "$tmp/new.c"
    build "$tmp/new.c" -w
    drive 0 -c short1-bal.rep
}

test_libc_and_the_allocator_are_each_labelled() {
    build variants/naive.c
    drive 0 -l -f short1-bal.rep
    equal "$(grep -E '^(Results|Perf)' "$tmp/out" | sed 's/\(.\{15\}\).*/\1/; s/[0-9].*//' | paste -s -d , -)" 'Results for lib,Results for mm ,Perf index = '
}

slow_test_a_giant_memmove_is_no_hang() {
    needs_cases
    needs_64_bits
    build "$CASES/giant_memmove.c" -w cmu
    drive 0 -c traces/cmu/giant.rep
}

slow_test_growing_the_heap_makes_the_calls_of_the_course() {
    needs strace
    needs_system_libc
    awk 'BEGIN { for (i = 0; i < 500; i++) print "a", i, 5000 }' >"$tmp/t.rep"
    for each in classic:variants/naive.c pku:variants/naive.c cmu:tools/package/handout/cmu_starter.c; do
        build "${each#*:}" '' "${each%:*}"
        strace -f -o "$tmp/calls" -e trace=brk,mprotect "$driver" -f "$tmp/t.rep" >/dev/null 2>&1 || skip "strace does not work here"
        set -- "$@" "$(($(grep -c 'brk(' "$tmp/calls") > 499))$(($(grep -c 'mprotect(' "$tmp/calls") > 499))"
    done
    equal "$*" '00 10 01'
}
