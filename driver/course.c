#include "course.h"

#include "config.h"

_Static_assert(ALIGNMENT == 8 || ALIGNMENT == 16, "config.h: ALIGNMENT must be 8 or 16");

static const char *const *const trace_lists[] = {
    (const char *const[]){DEFAULT_TRACEFILES, NULL},
#ifdef ALIAS_TRACEFILES
    (const char *const[]){ALIAS_TRACEFILES, NULL},
#endif
    (const char *const[]){BUNDLED_TRACEFILES, NULL},
    NULL,
};

const struct course course = {
    .name = COURSE_NAME,
    .style = REPORT_STYLE,
    .alignment = ALIGNMENT,
    .max_heap = MAX_HEAP,
    .has_team = HAS_TEAM,
    .realloc_zero_is_null = REALLOC_ZERO_IS_NULL,
    .trace_dir = TRACEDIR,
    .trace_lists = trace_lists,
    .weighted_traces = WEIGHTED_TRACES,
    .correctness_only = CORRECTNESS_ONLY,
    .partial_credit = PARTIAL_CREDIT,
    .util_weight = UTIL_WEIGHT,
    .util = {MIN_UTIL, MAX_UTIL},
    .throughput = {MIN_THRUPUT, AVG_LIBC_THRUPUT},
    .pass_mark = AUTOLAB_PASS_MARK,
};
