/* judge.c - Gives each trace of a suite its verdict, all with one width of pointer. */
#include "driver/run/judge.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/memory.h"
#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/run/allocator.h"
#include "driver/run/child.h"
#include "driver/run/outcome.h"
#include "driver/run/output.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/second_try.h"

struct judge judge_start(const struct options *options, const struct suite *suite,
                         struct run_callbacks callbacks)
{
    if (isfinite(options->clock_secs))
        charge_at_least(options->total_secs / options->clock_secs);
    return (struct judge){.options = options,
                          .suite = suite,
                          .callbacks = callbacks,
                          .results = new_array(suite->count, sizeof(struct result)),
                          .allocator = &mm_allocator,
                          .started = charged_seconds()};
}

size_t judge_pointer_bytes(const struct judge *judge)
{
    return judge->allocator->pointer_bytes;
}

/*
 * One slow trace may use much of --total-secs. But each later trace keeps half of an equal share.
 */
static double deadline_of(const struct judge *judge, size_t index)
{
    const size_t count = judge->suite->count;
    const double held_back = (double)(count - index - 1) / (double)count / 2;
    return fmin(charged_seconds() + judge->options->trace_secs,
                judge->started + judge->options->total_secs * (1 - held_back));
}

static struct run plan_for(const struct judge *judge, size_t index)
{
    struct run run =
        run_plan(judge->options, &judge->suite->traces[index], deadline_of(judge, index));
    run.allocator = judge->allocator;
    run.callbacks = judge->callbacks;
    run.setting.conditions = judge->needs.conditions & course_conditions();
    if (judge->has_hung)
        run.limits.hang_secs = SHORT_HANG_SECS;
    return run;
}

static struct result verdict_on(struct judge *judge, size_t index, bool shows_output)
{
    struct run run = plan_for(judge, index);
    run.shown_replay = shows_output;
    if (shows_output && !judge->options->files.count && !run.in_place)
        output_keep(&judge->output, &run);
    struct result result = result_of(&run);
    output_collect(&judge->output);
    judge->has_hung |= result.outcome.fault == FAULT_HANG;
    if (judge->options->strict || !deserves_second_try(&result))
        return result;
    result.run.limits.deadline = deadline_of(judge, index);
    return second_try(&result, &judge->needs);
}

/* ---- The width of pointers ---- */

/*
 * If 4-byte pointers help none of so many traces after the first failure, the search for evidence
 * ends.
 */
#define SURVEY_PATIENCE 4

/* The verdict that a trace would get with this form of the allocator. */
static struct result survey(const struct judge *judge, size_t index,
                            const struct allocator *allocator)
{
    struct run run = plan_for(judge, index);
    run = run_again(&run);
    run.allocator = allocator;
    run.setting.conditions = 0;
    const struct result result = result_of(&run);
    struct needs unused = {0};
    return deserves_second_try(&result) ? second_try(&result, &unused) : result;
}

static bool points_to_width(const struct outcome *outcome)
{
    return outcome->cut_pointer || outcome->crash.cut_pointer;
}

/*
 * A change of layout can hide any bug by chance, so one trace is not enough: 4-byte pointers must
 * make more traces valid than 8-byte ones do. Returns a failure that they remove, or a valid result
 * if they do not help.
 */
static struct result evidence_for_ilp32(const struct judge *judge, size_t first_failed,
                                        const struct allocator *ilp32)
{
    const struct result *failed = &judge->results[first_failed];
    struct result evidence = {.valid = true};
    size_t gained = 0, lost = 0;
    for (size_t i = 0; i < judge->suite->count; i++) {
        struct result with_ilp32 = survey(judge, i, ilp32);
        if (i == first_failed && points_to_width(&failed->outcome))
            /* Another bug may fail every trace later on. */
            with_ilp32.valid |= with_ilp32.outcome.requests_done > failed->outcome.requests_done;
        if (!with_ilp32.valid && !gained && i >= first_failed) {
            if (i >= first_failed + SURVEY_PATIENCE)
                break;
            continue;
        }
        const struct result with_lp64 =
            i <= first_failed ? judge->results[i] : survey(judge, i, &mm_allocator);
        if (with_ilp32.valid && !with_lp64.valid && !gained++)
            evidence = with_lp64;
        lost += with_lp64.valid && !with_ilp32.valid;
    }
    return gained > lost ? evidence : (struct result){.valid = true};
}

static bool switch_to_ilp32(struct judge *judge, size_t index)
{
    const struct options *options = judge->options;
    const struct allocator *ilp32 = options->strict || options->no_fork ? NULL : build.ilp32.plain;
    const struct result evidence =
        ilp32 ? evidence_for_ilp32(judge, index, ilp32) : (struct result){.valid = true};
    if (evidence.valid)
        return false;
    judge->allocator = ilp32;
    judge->needs = (struct needs){.conditions = WITH(CONDITION_ILP32)};
    judge->needs.without[CONDITION_ILP32] = evidence;
    return true;
}

void judge_trace(struct judge *judge, size_t index)
{
    struct result *results = judge->results;
    judge->output = (struct kept_output){0};
    bool shows_output = true; /* only until a trace fails, so that the error stays on the screen */
    for (size_t i = 0; i < index; i++)
        shows_output &= results[i].valid;
    results[index] = verdict_on(judge, index, shows_output);
    if (judge->has_failed || !deserves_second_try(&results[index]))
        return;
    judge->has_failed = true;
    if (!switch_to_ilp32(judge, index))
        return;
    for (size_t i = 0; i <= index; i++)
        if (i == index || results[i].valid) /* No width could help one that failed before. */
            results[i] = verdict_on(judge, i, false);
}

/* ---- A file that passes only with 8-byte pointers ---- */

/* One checked replay, under the course's conditions, is the least that can show a failure. */
static bool passes_at_a_glance(const struct judge *judge, size_t index)
{
    struct run run = plan_for(judge, index);
    run = run_again(&run);
    run.allocator = build.ilp32.plain;
    run.setting.conditions = course_conditions();
    run.last_pass = PASS_FIRST_CHECK;
    return result_of(&run).valid;
}

static bool should_try_ilp32(const struct judge *judge)
{
    const struct options *options = judge->options;
    bool all_are_valid = true;
    for (size_t i = 0; i < judge->suite->count; i++)
        all_are_valid &= judge->results[i].valid;
    return all_are_valid && build.ilp32.plain && judge->allocator != build.ilp32.plain &&
           !build.is_handout && !options->no_fork && !options->time_only && !options->stress &&
           options->max_heap <= INT32_MAX;
}

/* A limit of time that is cut short for experiments is no evidence here. */
static bool is_real_failure(const struct result *result)
{
    const enum fault fault = result->outcome.fault;
    if (fault != FAULT_HANG)
        return fault && fault != FAULT_TIME_LIMIT && fault != FAULT_NO_START;
    struct run patient = result->run;
    patient.limits.hang_secs = HANG_SECS;
    return result_of(&patient).outcome.fault == FAULT_HANG;
}

void judge_finish(struct judge *judge)
{
    if (!should_try_ilp32(judge))
        return;
    for (size_t i = 0; i < judge->suite->count; i++) {
        if (passes_at_a_glance(judge, i))
            continue;
        const struct result result = survey(judge, i, build.ilp32.plain);
        if (is_real_failure(&result)) {
            judge->ilp32_failure = result;
            return;
        }
    }
}
