/*
 * execution.h - Runs a trace in the instrumented form of the allocator, and keeps the log of that.
 */
#ifndef EXECUTION_H
#define EXECUTION_H

#include <stdbool.h>

#include "driver/base/shared.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/watch/event_log.h"

struct execution {
    const struct trace *trace; /* it has a request for each call in the log */
    struct trace *with_calloc; /* that trace, if the log has the test of calloc. Else NULL. */
    const struct allocator *allocator;
    const struct event_log *log;
    struct outcome outcome;
    double hang_secs; /* its limit for one call */
    bool has_filled_heap;
    bool stress;          /* as in the run's setting */
    struct shared memory; /* it holds the log */
};

/*
 * Runs `trace` as `result` was run, up to the end of `last_pass`. Returns false if the instrumented
 * form was not built, cannot start, or fails on requests that `result` has passed. It changes no
 * verdict. The test of calloc is made only under LOG_PATH, and only if `result` has failed there.
 */
bool execution_record(struct execution *execution, const struct result *result,
                      const struct trace *trace, enum pass last_pass, enum log_mode mode);
void execution_free(struct execution *execution);

/* The run has then ended, with FAULT_EXIT. */
bool execution_log_is_full(const struct execution *execution);

/* Why execution_record has returned false, if it ever has. */
bool instrumentation_is_missing(void);
bool instrumented_form_has_failed_alone(void);

#endif
