/* run.c - Plans a run from the options. */
#include "driver/run/run.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/shared.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"

#define AMPLE_HEAP ((size_t)128 << 20)

/*
 * Penn State's heap limit is huge, for its giant traces. Its other traces get a heap that is
 * smaller, but enough for any allocator.
 */
static size_t heap_limit_for(const struct trace *trace, const struct options *options)
{
    if (trace->is_giant)
        return course.giant_heap;
    if (options->max_heap != course.giant_heap)
        return options->max_heap;
    return (size_t)fmin(trace_total_bytes(trace, 0, 0), 16 * trace->peak_bytes) + AMPLE_HEAP;
}

struct run run_plan(const struct options *options, const struct trace *trace, double deadline)
{
    struct run run = {
        .allocator = &mm_allocator,
        .trace = trace,
        .setting = {.max_heap = heap_limit_for(trace, options),
                    .sparse = trace->is_giant,
                    .stress = options->stress},
        .first_pass = PASS_FIRST_CHECK,
        .last_pass = course.correctness_only || trace->is_giant || options->stress
                         ? PASS_SECOND_CHECK
                         : PASS_TIMED,
        .untimed = options->check_only,
        .in_place = options->no_fork,
        .is_confined = options->confine,
        .limits = {.hang_secs = HANG_SECS, .deadline = deadline},
        .shown_replay = 1,
    };
    if (options->time_only && run.last_pass == PASS_TIMED)
        run.first_pass = PASS_TIMED;
    run.extras[PASS_FIRST_CHECK] = (struct check_extras){
        .sweep_often = options->check_every,
        .call_checkheap = options->check_every,
        .break_line = options->break_line,
    };
    return run;
}

struct run run_again(const struct run *run)
{
    struct run again = *run;
    again.untimed = true;
    again.shown_replay = 0;
    again.limits_output = false;
    again.callbacks.on_progress = NULL;
    again.limits =
        (struct time_limits){.hang_secs = SHORT_HANG_SECS, .deadline = run->limits.deadline};
    again.placements = again.event_log = (struct shared){0};
    again.extras[PASS_FIRST_CHECK] =
        (struct check_extras){.call_checkheap = run->extras[PASS_FIRST_CHECK].call_checkheap};
    return again;
}

const char *other_conditions(const struct run *run, const struct run *other)
{
    struct texts words = {0};
    const unsigned differing = run->setting.conditions ^ other->setting.conditions;
    if (run->allocator != other->allocator)
        texts_add(&words, format_text("%zu-byte pointers", run->allocator->pointer_bytes));
    if (differing & WITH(CONDITION_ZERO_HEAP))
        texts_add(&words, run->setting.conditions & WITH(CONDITION_ZERO_HEAP)
                              ? "a heap of zeros"
                              : "a heap that starts as junk");
    return words.count ? texts_join(&words, " and ", words.count) : NULL;
}

bool run_is_ilp32_retry(const struct run *run)
{
    return run->allocator == build.ilp32.plain;
}
