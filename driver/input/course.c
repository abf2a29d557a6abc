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
    .giant_heap = GIANT_HEAP,
    .has_narrow_pointers = COURSE_BITS == 32,
    .has_team = HAS_TEAM,
    .realloc_zero_is_null = REALLOC_ZERO_IS_NULL,
    .trace_dir = TRACEDIR,
    .trace_lists = trace_lists,
    .weighted_traces = WEIGHTED_TRACES,
    .correctness_only = CORRECTNESS_ONLY,
    .partial_credit = PARTIAL_CREDIT,
    .harmonic_throughput = HARMONIC_THRUPUT,
    .formula = {UTIL_WEIGHT,
                {MIN_UTIL, MAX_UTIL},
                {MIN_THRUPUT, AVG_LIBC_THRUPUT},
                FLOOR_UTIL,
                FLOOR_THRUPUT},
    .checkpoint = {CHECKPOINT_FORMULA},
    .reference_throughput = REFERENCE_THRUPUT,
    .globals_limit = GLOBALS_LIMIT,
    .globals_penalty = GLOBALS_PENALTY,
    .giant_penalty = GIANT_PENALTY,
    .pass_mark = AUTOLAB_PASS_MARK,
};

void course_print(FILE *out)
{
    fprintf(out, "Course:     %s\nAlignment:  %zu bytes\nHeap limit: %.10g MiB\n", course.name,
            course.alignment, (double)course.max_heap / (1 << 20));
    if (course.correctness_only) {
        fputs("Score:      100 points for correctness\n", out);
    } else {
        fprintf(out, "Space:      0 to %g points, as mean utilization goes from %g%% to %g%%\n",
                100 * course.formula.util_weight, 100 * course.formula.util.low,
                100 * course.formula.util.high);
        fprintf(out, "Speed:      0 to %g points, as throughput goes from %g to %g Kops\n",
                100 * (1 - course.formula.util_weight), course.formula.throughput.low / 1000,
                course.formula.throughput.high / 1000);
    }
    fprintf(out, "Failure:    %s\n",
            course.partial_credit ? "the score is scaled by the share of valid traces"
                                  : "one failed trace makes the score 0");
    if (course.formula.util_floor > 0)
        fprintf(out, "Floor:      the score is 0 under %g%% utilization, or under %g Kops\n",
                100 * course.formula.util_floor, course.formula.throughput_floor / 1000);
    if (course.giant_penalty > 0)
        fprintf(out, "Giant:      to fail a trace with sizes beyond 32 bits costs %g points\n",
                course.giant_penalty);
    if (course.globals_penalty > 0)
        fprintf(out, "Globals:    each 8 bytes over %zu cost a point, up to %g\n",
                course.globals_limit, course.globals_penalty);
    if (course.pass_mark > 0)
        fprintf(out, "Pass mark:  a score under %g is recorded as 0\n", course.pass_mark);
}
