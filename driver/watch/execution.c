/* execution.c - Runs a trace in the form of the allocator that logs all that it does. */
#include "driver/watch/execution.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/base/shared.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/calloc_cases.h"
#include "driver/run/outcome.h"
#include "driver/run/replay.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/watch/event_log.h"

/* 32 MiB. A call that hangs fills it in a moment. */
#define LOG_EVENTS ((size_t)1 << 20)

/* An instrumented call, which is not optimised, takes about this many times as long. */
#define SLOWDOWN 10

static bool is_missing, has_failed_alone;

/* The instrumented form is not optimised, so undefined behaviour can have another effect in it. */
static bool fails_alone(const struct execution *execution, const struct result *result)
{
    const bool has_ended_itself = execution->log->capacity && execution_log_is_full(execution);
    const bool has_same_requests = execution->trace->requests == result->trace->requests;
    return execution->outcome.fault && !has_ended_itself && has_same_requests &&
           !result->outcome.fault;
}

bool execution_record(struct execution *execution, const struct result *result,
                      const struct trace *trace, enum pass last_pass, enum log_mode mode)
{
    const struct forms *forms = run_is_ilp32_retry(&result->run) ? &build.ilp32 : &build.main;
    *execution = (struct execution){
        .trace = trace, .allocator = forms->instrumented, .stress = result->run.setting.stress};
    if (!forms->instrumented) {
        is_missing = true;
        return false;
    }
    const size_t capacity = mode == LOG_COUNTS ? 0 : LOG_EVENTS;
    execution->memory = shared_create(sizeof *execution->log + capacity * sizeof(struct event));
    struct event_log *log = execution->memory.memory;
    log->mode = mode;
    log->capacity = capacity;
    execution->log = log;

    struct run run = run_again(&result->run);
    run.trace = trace;
    run.allocator = forms->instrumented;
    run.last_pass = last_pass;
    run.event_log = execution->memory;
    run.setting.skips_calloc = mode != LOG_PATH || result->outcome.call != CALL_CALLOC_TEST;
    if (!run.setting.skips_calloc) {
        execution->trace = execution->with_calloc = new_array(1, sizeof *trace);
        *execution->with_calloc = with_calloc_test(trace);
    }
    run.limits = (struct time_limits){
        .hang_secs = SHORT_HANG_SECS * (result->outcome.fault == FAULT_HANG ? 1 : SLOWDOWN),
        .deadline = INFINITY};
    execution->hang_secs = run.limits.hang_secs;
    execution->outcome = run_trace(&run);
    execution->has_filled_heap = filled_heap(&run, &execution->outcome);
    if (execution->outcome.fault == FAULT_NO_START)
        is_missing = true;
    else if (fails_alone(execution, result))
        has_failed_alone = true;
    else
        return true;
    execution_free(execution);
    return false;
}

bool execution_log_is_full(const struct execution *execution)
{
    return execution->log->count == execution->log->capacity;
}

void execution_free(struct execution *execution)
{
    if (execution->with_calloc)
        trace_free(execution->with_calloc);
    free(execution->with_calloc);
    shared_destroy(&execution->memory);
}

bool instrumentation_is_missing(void)
{
    return is_missing;
}

bool instrumented_form_has_failed_alone(void)
{
    return has_failed_alone;
}
