/* result.c - What is known of one allocator on one trace: the data that later stages add to. */
#include "driver/run/result.h"

#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/shared.h"
#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/bare_replay.h"
#include "driver/run/outcome.h"
#include "driver/run/replay.h"
#include "driver/run/run.h"

/*
 * Only CMU's lab and those made from it say what free(NULL) does. No course forbids an allocator to
 * stop the program on purpose when the heap runs out.
 */
static bool is_left_open(const struct run *run, const struct outcome *outcome)
{
    const bool stops = outcome->fault == FAULT_EXIT ||
                       (outcome->fault == FAULT_CRASH && outcome->status == SIGABRT);
    return outcome->call == CALL_REQUEST &&
           ((stops && outcome->heap_exhausted) ||
            (run->trace->requests[outcome->request].id == NULL_ID && !course_descends_from_cmu()));
}

struct result result_of(const struct run *run)
{
    struct result result = {.trace = run->trace,
                            .run = *run,
                            .outcome = run_trace(run),
                            .util = NAN,
                            .secs = NAN,
                            .reads = NAN,
                            .writes = NAN};
    const struct outcome *outcome = &result.outcome;
    if (run->setting.stress && is_left_open(run, outcome)) {
        result.excused = outcome->fault;
        result.outcome.fault = FAULT_NONE;
    }
    result.valid = !outcome->fault;
    if (outcome->heap_refused)
        result.skipped = "this system refuses to reserve the addresses for its heap";
    return result;
}

void results_free(struct result *results, size_t count)
{
    for (size_t i = 0; results && i < count; i++)
        free(results[i].placements);
    free(results);
}

void result_find_placements(struct result *result)
{
    if (result->placements || result->outcome.fault == FAULT_TIME_LIMIT ||
        result->run.setting.sparse)
        return;
    struct run run = run_again(&result->run);
    run.last_pass = PASS_FIRST_CHECK;
    run.extras[PASS_FIRST_CHECK].call_checkheap = false;
    run.limits.deadline = INFINITY;
    run.placements = shared_create(run.trace->count * sizeof *result->placements);
    if (!run.placements.memory)
        return;
    const struct outcome outcome = run_trace(&run);
    result->served = outcome.fault ? smaller(outcome.request, run.trace->count) : run.trace->count;
    if (result->served)
        result->placements =
            memcpy(new_array(result->served, sizeof *result->placements), run.placements.memory,
                   result->served * sizeof *result->placements);
    shared_destroy(&run.placements);
}

bool ran_out_of_heap(const struct outcome *outcome)
{
    return outcome->fault == FAULT_NULL && outcome->heap_exhausted;
}

bool filled_heap(const struct run *run, const struct outcome *outcome)
{
    return outcome->fault && outcome->heap_exhausted && !run->setting.stress &&
           outcome->bytes_at_refusal > run->setting.max_heap / 4;
}

bool trace_is_too_large(const struct result *result)
{
    return (result->outcome.fault == FAULT_NULL || result->outcome.heap_exhausted) &&
           !result->valid && !result->run.setting.stress &&
           result->trace->peak_bytes > (double)result->run.setting.max_heap;
}

struct result time_libc(const struct options *options, const struct trace *trace)
{
    if (trace->is_giant)
        return (struct result){
            .trace = trace, .valid = true, .skipped = "it is giant", .util = NAN, .secs = NAN};
    struct run run = run_plan(options, trace, INFINITY);
    run.first_pass = run.last_pass = PASS_TIMED;
    run.allocator = &libc_allocator;
    run.is_confined = false; /* Its memory is not the simulated heap, for which the limit is set. */
    return result_of(&run);
}
