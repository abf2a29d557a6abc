/*
 * config.h - The rules of each course: alignment, heap limit, traces and scoring.
 *
 * `make COURSE=name` defines COURSE_name. A course's section sets what differs from the classic
 * lab, and the second half of the file fills in the rest. To add a course, add a section.
 * `make COURSE=FOLDER` makes such a section from a course's own handout.
 */
#ifndef CONFIG_H
#define CONFIG_H

/* 1: the student's handout and the graders give no second try, as with --strict. 0: they do. */
#define HANDOUT_IS_STRICT 1

#if defined COURSE_FOLDER
#undef HANDOUT_IS_STRICT
#include "course_settings.h"
#ifndef HANDOUT_IS_STRICT
#define HANDOUT_IS_STRICT 0 /* Its students have tested with the course's own driver. */
#endif

#elif defined COURSE_tsinghua
#define COURSE_NAME "tsinghua"
#define COURSE_BITS 64
#define ALIGNMENT 16
#define AVG_LIBC_THRUPUT 10000E3
#define PARTIAL_CREDIT 1
#define REPORT_STYLE STYLE_TSINGHUA

#elif defined COURSE_pku
#define COURSE_NAME "pku"
#define PKU_FAMILY
#define COURSE_BITS 64
#define COURSE_CFLAGS "-DDRIVER -std=gnu99"
#define MAX_HEAP (100 * (1 << 20))
#define HEAP_CALL HEAP_CALL_SBRK
#define HAS_TEAM 0
#define DEFAULT_TRACEFILES                                                                       \
    "alaska.rep", "amptjp.rep", "bash.rep", "boat.rep", "boat-plus.rep", "binary2-bal.rep",      \
        "cccp.rep", "cccp-bal.rep", "chrome.rep", "coalesce-big.rep", "coalescing-bal.rep",      \
        "corners.rep", "cp-decl.rep", "exhaust.rep", "expr-bal.rep", "firefox-reddit2.rep",      \
        "freeciv.rep", "malloc.rep", "malloc-free.rep", "perl.rep", "random.rep", "random2.rep", \
        "realloc.rep"
#define MIN_UTIL 0.70
#define MAX_UTIL 0.90
#define MIN_THRUPUT 4000E3
#define AVG_LIBC_THRUPUT 14000E3
#define AUTOLAB_PASS_MARK 50
#define REPORT_STYLE STYLE_PKU

#elif defined COURSE_ustc
#define COURSE_NAME "ustc"
#define COURSE_BITS 64
#define MAX_HEAP (5 * (1 << 20))
#define HAS_TEAM 0
#define DEFAULT_TRACEFILES "1.rep", "2.rep"
#define ALIAS_TRACEFILES "amptjp-bal.rep", "binary-bal.rep"
#define BUNDLED_TRACEFILES "ar-bal.rep", "binary-bal.rep"
#define CORRECTNESS_ONLY 1
#define PARTIAL_CREDIT 1
#define REPORT_STYLE STYLE_USTC

#elif defined COURSE_cmu
#define COURSE_NAME "cmu"
#define CMU_FAMILY
#define COURSE_WANTS_CLANG 1
#define HEAP_CALL HEAP_CALL_MPROTECT
#define MAX_HEAP (100 * (1 << 20))
#define GIANT_HEAP ((size_t)1 << 46)
#define GIANT_PENALTY 30
#define GLOBALS_PENALTY 20
#define DEFAULT_TRACEFILES                                                                       \
    CMU_TRACEFILES, CMU_SCALED_TRACEFILES, "syn-giantarray-short.rep", "syn-giantmix-short.rep", \
        "syn-giantarray-med.rep", "syn-giantarray.rep", "syn-giantmix.rep"
#define ALIAS_TRACEFILES CMU_TRACEFILES, CMU_SCALED_TRACEFILES
#define BUNDLED_TRACEFILES CMU_STAND_INS, "cmu/scaled.rep", "cmu/giant.rep"
#define HARMONIC_THRUPUT 1
#define REFERENCE_THRUPUT 9261E3
#define MIN_UTIL 0.55
#define MIN_THRUPUT (0.5 * REFERENCE_THRUPUT)
#define CHECKPOINT_FORMULA \
    .util_weight = .20, .util = {.55, .58}, .throughput = {.1 * 13193E3, .8 * 13193E3}
#define REPORT_STYLE STYLE_CMU

#elif defined COURSE_psu
#define COURSE_NAME "psu"
#define CMU_FAMILY
#define MAX_HEAP ((size_t)1 << 40)
#define GIANT_HEAP MAX_HEAP
#define DEFAULT_TRACEFILES "syn-example-short.rep", "syn-largemem-short.rep", CMU_TRACEFILES
#define BUNDLED_TRACEFILES CMU_STAND_INS, "cmu/large-memory.rep"
#define REFERENCE_THRUPUT 16199E3
#define MIN_UTIL 0.50
#define MIN_THRUPUT (0.3 * REFERENCE_THRUPUT)
#define FLOOR_UTIL 0.40
#define FLOOR_THRUPUT (0.01 * REFERENCE_THRUPUT)
#define CHECKPOINT_FORMULA                                                              \
    .util_weight = .60, .util = {.40, .59}, .throughput = {0, .05 * REFERENCE_THRUPUT}, \
    .util_floor = .30
#define REPORT_STYLE STYLE_PSU

#else
#define COURSE_NAME "classic"
#endif

/* ---- What CMU's labs share with those that descend from them: before 2016, and since ---- */

#if defined PKU_FAMILY || defined CMU_FAMILY
#define HEAP_ADDRESS 0x800000000
#define WEIGHTED_TRACES 1
#define REALLOC_ZERO_IS_NULL 1
#endif

#ifdef PKU_FAMILY
#define BUNDLED_TRACEFILES                                                                  \
    "ar-bal.rep", "objdump-bal.rep", "size-bal.rep", "strings-bal.rep", "random-bal.rep",   \
        "random2-bal.rep", "programs/bash.rep", "programs/lua.rep", "programs/python3.rep", \
        "cmu/diagram-small.rep", "cmu/diagram-large.rep", "short2-bal.rep", "cmu/resize.rep"
#endif

#if defined CMU_FAMILY && !defined COURSE_FOLDER
#define CMU_INTERFACE 1
#define COURSE_BITS 64
#define COURSE_CFLAGS "-DDRIVER -Wno-unused-function"
#define HAS_TEAM 0
#endif

#ifdef CMU_FAMILY
#ifndef BUNDLED_TRACEFILES
#define BUNDLED_TRACEFILES CMU_STAND_INS
#endif
#define ALLOWS_GLOBAL_ARRAYS 1
#define ALLOWS_MACRO_FUNCTIONS 0
#ifndef ALIGNMENT
#define ALIGNMENT 16
#endif
#ifndef MAX_UTIL
#define MAX_UTIL 0.74
#endif
#ifndef AVG_LIBC_THRUPUT
#define AVG_LIBC_THRUPUT (0.9 * REFERENCE_THRUPUT)
#endif
#define CMU_TRACEFILES                                                                          \
    "syn-array-short.rep", "syn-struct-short.rep", "syn-string-short.rep", "syn-mix-short.rep", \
        "ngram-fox1.rep", "syn-mix-realloc.rep", "bdd-aa4.rep", "bdd-aa32.rep", "bdd-ma4.rep",  \
        "bdd-nq7.rep", "cbit-abs.rep", "cbit-parity.rep", "cbit-satadd.rep", "cbit-xyz.rep",    \
        "ngram-gulliver1.rep", "ngram-gulliver2.rep", "ngram-moby1.rep", "ngram-shake1.rep",    \
        "syn-array.rep", "syn-mix.rep", "syn-string.rep", "syn-struct.rep"
#define CMU_SCALED_TRACEFILES \
    "syn-array-scaled.rep", "syn-string-scaled.rep", "syn-struct-scaled.rep", "syn-mix-scaled.rep"
#define CMU_STAND_INS                                                                    \
    "cmu/short.rep", "cmu/resize.rep", "cmu/diagram-small.rep", "cmu/diagram-large.rep", \
        "cmu/puzzle-small.rep", "cmu/puzzle-large.rep", "cmu/words-small.rep",           \
        "cmu/words-large.rep", "cmu/mixed.rep", "cmu/strings.rep"
#endif

/* ---- The classic lab, and the default for whatever a course above leaves out ---- */

/* Every payload's address is a multiple of this. */
#ifndef ALIGNMENT
#define ALIGNMENT 8
#endif

/* The most bytes that mem_sbrk hands out in all. */
#ifndef MAX_HEAP
#define MAX_HEAP (20 * (1 << 20))
#endif

/*
 * Where a 64-bit build puts the heap, if that address is free. A fixed place makes addresses the
 * same in every run, and this one lets the driver recognise a pointer that was cut to 32 bits.
 */
#ifndef HEAP_ADDRESS
#define HEAP_ADDRESS 0x860000000
#endif

/* 32 if the course builds its own driver with -m32: a second try may then use 4-byte pointers. */
#ifndef COURSE_BITS
#define COURSE_BITS 32
#endif

/* What mem_sbrk costs while it is timed: nothing, or the system calls that the course's makes. */
#define HEAP_CALL_NONE 0
#define HEAP_CALL_SBRK 1     /* one at each call */
#define HEAP_CALL_MPROTECT 2 /* one when it reaches a new page; and each replay gets new pages */
#ifndef HEAP_CALL
#define HEAP_CALL HEAP_CALL_NONE
#endif

/* 1: use clang if it is there. And 1: the course does not optimise the allocator. */
#ifndef COURSE_WANTS_CLANG
#define COURSE_WANTS_CLANG 0
#endif
#ifndef COURSE_IS_UNOPTIMISED
#define COURSE_IS_UNOPTIMISED 0
#endif

/*
 * For a course that was read from a folder: from which file, what had to be assumed, and why the
 * course's own driver may give another score.
 */
#ifndef COURSE_SOURCE
#define COURSE_SOURCE ""
#endif
#ifndef COURSE_ASSUMED
#define COURSE_ASSUMED ""
#endif
#ifndef COURSE_DOUBT
#define COURSE_DOUBT ""
#endif

/* Extra compiler flags for the allocator, and those with which the course itself compiles it. */
#ifndef COURSE_CFLAGS
#define COURSE_CFLAGS ""
#endif
#ifndef COURSE_OWN_CFLAGS
#define COURSE_OWN_CFLAGS COURSE_CFLAGS
#endif

/*
 * For a course that was read from a folder: the C files that it gives the allocator, as one string.
 */
#ifndef COURSE_HELPERS
#define COURSE_HELPERS ""
#endif

/* If that folder is a handout of ours: its BITS, and whether it is the students' one. */
#ifndef FOLDER_BITS
#define FOLDER_BITS ""
#endif
#ifndef FOLDER_IS_HANDOUT
#define FOLDER_IS_HANDOUT 0
#endif

/* 1: the headers that CMU has used since 2016, with `bool mm_init` and `mem_sbrk(intptr_t)`. */
#ifndef CMU_INTERFACE
#define CMU_INTERFACE 0
#endif

/* Does the course's mm.h have team_t, and its driver print the team? */
#ifndef HAS_TEAM
#define HAS_TEAM 1
#endif

/* Must mm_realloc(p, 0) return NULL? */
#ifndef REALLOC_ZERO_IS_NULL
#define REALLOC_ZERO_IS_NULL 0
#endif

/*
 * The trace folder, and the course's traces in it. ALIAS_TRACEFILES may be another form of that
 * list. Where the course's own traces are missing, each gets the stand-in that follows it in
 * STAND_IN_PAIRS, or else BUNDLED_TRACEFILES stands in for the whole list.
 */
#ifndef TRACEDIR
#define TRACEDIR "./traces/"
#endif
#ifndef DEFAULT_TRACEFILES
#define DEFAULT_TRACEFILES                                                                     \
    "amptjp-bal.rep", "cccp-bal.rep", "cp-decl-bal.rep", "expr-bal.rep", "coalescing-bal.rep", \
        "random-bal.rep", "random2-bal.rep", "binary-bal.rep", "binary2-bal.rep",              \
        "realloc-bal.rep", "realloc2-bal.rep"
#endif
#ifndef STAND_IN_PAIRS
#define STAND_IN_PAIRS                                                                    \
    "amptjp-bal.rep", "ar-bal.rep", "cccp-bal.rep", "objdump-bal.rep", "cp-decl-bal.rep", \
        "size-bal.rep", "expr-bal.rep", "strings-bal.rep"
#endif

/* Does a trace's first number say what it counts for? 0 nothing, 2 space, 3 time, else both. */
#ifndef WEIGHTED_TRACES
#define WEIGHTED_TRACES 0
#endif

/*
 * Space earns UTIL_WEIGHT of the TOTAL_POINTS, rising evenly as mean utilization goes from MIN_UTIL
 * to MAX_UTIL. Speed earns the rest, as requests per second go from MIN_THRUPUT to
 * AVG_LIBC_THRUPUT.
 */
#ifndef TOTAL_POINTS
#define TOTAL_POINTS 100
#endif
#ifndef UTIL_WEIGHT
#define UTIL_WEIGHT .60
#endif
#ifndef MIN_UTIL
#define MIN_UTIL 0.0
#endif
#ifndef MAX_UTIL
#define MAX_UTIL 1.0
#endif
#ifndef MIN_THRUPUT
#define MIN_THRUPUT 0.0
#endif
#ifndef AVG_LIBC_THRUPUT
#define AVG_LIBC_THRUPUT 600E3
#endif

/* The score is 0 under either of these. */
#ifndef FLOOR_UTIL
#define FLOOR_UTIL 0.0
#endif
#ifndef FLOOR_THRUPUT
#define FLOOR_THRUPUT 0.0
#endif

/* 0: throughput is all requests over all seconds. 1: it is the harmonic mean of the traces'. */
#ifndef HARMONIC_THRUPUT
#define HARMONIC_THRUPUT 0
#endif

/* If the speed points are set by a reference allocator: its throughput on the course's machine. */
#ifndef REFERENCE_THRUPUT
#define REFERENCE_THRUPUT 0.0
#endif

/* The formula of STYLE_CMU's checkpoint, or STYLE_PSU's second: fields of `struct formula`. */
#ifndef CHECKPOINT_FORMULA
#define CHECKPOINT_FORMULA 0
#endif

/*
 * A trace with a peak over 1 GiB runs by itself in a sparse heap of GIANT_HEAP bytes, for
 * correctness only; 0 for never. If that is over MAX_HEAP, the trace's giant sizes are scaled down
 * to fit. To fail it costs GIANT_PENALTY points; with 0, it is an error like any other.
 */
#ifndef GIANT_HEAP
#define GIANT_HEAP 0
#endif
#ifndef GIANT_PENALTY
#define GIANT_PENALTY 0
#endif

/* 1: nothing is timed, and being correct earns all 100 points. */
#ifndef CORRECTNESS_ONLY
#define CORRECTNESS_ONLY 0
#endif

/* 0: one failed trace makes the score 0. 1: the score is scaled by the share of valid traces. */
#ifndef PARTIAL_CREDIT
#define PARTIAL_CREDIT 0
#endif

/*
 * The programming rules: the most bytes of global and static variables, and what else is allowed.
 */
#ifndef GLOBALS_LIMIT
#define GLOBALS_LIMIT 128
#endif
#ifndef ALLOWS_GLOBAL_ARRAYS
#define ALLOWS_GLOBAL_ARRAYS 0
#endif
#ifndef ALLOWS_MACRO_FUNCTIONS
#define ALLOWS_MACRO_FUNCTIONS 1
#endif

/*
 * Each 8 bytes over GLOBALS_LIMIT cost a point, up to this many. With 0, they cost the whole grade.
 */
#ifndef GLOBALS_PENALTY
#define GLOBALS_PENALTY 0
#endif

/* STYLE_PKU's checkpoint is passed from this score up. */
#ifndef CHECKPOINT_MARK
#define CHECKPOINT_MARK 40
#endif

/* The graders record 0 for a score under this. */
#ifndef AUTOLAB_PASS_MARK
#define AUTOLAB_PASS_MARK 0
#endif

/* Whose flags and output lines: STYLE_ and then CLASSIC, TSINGHUA, PKU, USTC, CMU or PSU. */
#ifndef REPORT_STYLE
#define REPORT_STYLE STYLE_CLASSIC
#endif

#endif
