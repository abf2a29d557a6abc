/* course.c - Gives the driver its course: the macros of config.h as one value. */
#include "config.h" /* first: it chooses the type of mem_sbrk */

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/bind/config_checks.h"
#include "driver/input/course.h"
#include "memlib.h"

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static void *call_sbrk(intptr_t incr)
{
    return mem_sbrk((mem_step)incr);
}

static bool (*sbrk_hook)(intptr_t incr);

static int call_sbrk_hook(mem_step incr)
{
    return sbrk_hook(incr);
}

static void set_sbrk_hook(bool (*hook)(intptr_t incr))
{
    sbrk_hook = hook;
    mem_set_hook(hook ? call_sbrk_hook : NULL);
}

const struct course built_course = {
    .name = COURSE_NAME,
    .source = COURSE_SOURCE,
    .assumed = COURSE_ASSUMED,
    .doubt = COURSE_DOUBT,
    .style = REPORT_STYLE,
    .alignment = ALIGNMENT,
    .max_heap = MAX_HEAP,
    .giant_heap = GIANT_HEAP,
    .is_ilp32 = COURSE_BITS == 32,
    .is_unoptimised = COURSE_IS_UNOPTIMISED,
    .heap_makes_calls = HEAP_CALL != HEAP_CALL_NONE,
    .graders_are_strict = HANDOUT_IS_STRICT,
    .sbrk = call_sbrk,
    .set_sbrk_hook = set_sbrk_hook,
    .has_team = HAS_TEAM,
    .realloc_zero_is_null = REALLOC_ZERO_IS_NULL,
    .trace_dir = TRACEDIR,
    .traces = NAMES(DEFAULT_TRACEFILES),
#ifdef ALIAS_TRACEFILES
    .alias_traces = NAMES(ALIAS_TRACEFILES),
#endif
#ifdef BUNDLED_TRACEFILES
    .bundled_traces = NAMES(BUNDLED_TRACEFILES),
#endif
    .stand_in_pairs = NAMES(STAND_IN_PAIRS),
    .weighted_traces = WEIGHTED_TRACES,
    .correctness_only = CORRECTNESS_ONLY,
    .partial_credit = PARTIAL_CREDIT,
    .harmonic_throughput = HARMONIC_THRUPUT,
    .points = TOTAL_POINTS,
    .checkpoint_mark = CHECKPOINT_MARK,
    .formula = {.util_weight = UTIL_WEIGHT,
                .util = {.low = MIN_UTIL, .high = MAX_UTIL},
                .throughput = {.low = MIN_THRUPUT, .high = AVG_LIBC_THRUPUT},
                .util_floor = FLOOR_UTIL,
                .throughput_floor = FLOOR_THRUPUT},
    .checkpoint = {CHECKPOINT_FORMULA},
    .reference_throughput = REFERENCE_THRUPUT,
    .globals_limit = GLOBALS_LIMIT,
    .globals_penalty = GLOBALS_PENALTY,
    .giant_penalty = GIANT_PENALTY,
    .pass_mark = AUTOLAB_PASS_MARK,
};
