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
    .has_narrow_pointers = COURSE_BITS == 32,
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

void course_print(FILE *out)
{
    fprintf(out, "Course:     %s\nAlignment:  %zu bytes\nHeap limit: %g MiB\n", course.name,
            course.alignment, (double)course.max_heap / (1 << 20));
    if (course.correctness_only) {
        fputs("Score:      100 points for correctness\n", out);
    } else {
        fprintf(out, "Space:      0 to %g points, as mean utilization goes from %g%% to %g%%\n",
                100 * course.util_weight, 100 * course.util.low, 100 * course.util.high);
        fprintf(out, "Speed:      0 to %g points, as throughput goes from %g to %g Kops\n",
                100 * (1 - course.util_weight), course.throughput.low / 1000,
                course.throughput.high / 1000);
    }
    fprintf(out, "Failure:    %s\n",
            course.partial_credit ? "the score is scaled by the share of valid traces"
                                  : "one failed trace makes the score 0");
    if (course.pass_mark > 0)
        fprintf(out, "Pass mark:  a score under %g is recorded as 0\n", course.pass_mark);
}
