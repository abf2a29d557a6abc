/* watcher.c - Runs a trace in the form of the allocator that logs all that it does. */
#include "driver/watch/watch.h"

/* 32 MiB. A call that hangs fills it in a moment. */
#define LOG_EVENTS ((size_t)1 << 20)

/* Unoptimised and watched, a call takes about this much longer. */
#define SLOWDOWN 10

static bool is_missing;

bool watch_trace(struct watch *watch, const struct result *result, const struct trace *trace,
                 enum pass last_pass, enum watch_mode mode)
{
    const struct forms *forms = run_is_ilp32_retry(&result->run) ? &build.ilp32 : &build.main;
    *watch = (struct watch){.trace = trace, .allocator = forms->instrumented};
    if (!forms->instrumented) {
        is_missing = true;
        return false;
    }
    const size_t capacity = mode == WATCH_COUNTS ? 0 : LOG_EVENTS;
    watch->memory = shared_create(sizeof *watch->log + capacity * sizeof(struct event));
    struct watch_log *log = watch->memory.memory;
    log->mode = mode;
    log->capacity = capacity;
    watch->log = log;

    struct run run = run_again(&result->run);
    run.trace = trace;
    run.allocator = forms->instrumented;
    run.last_pass = last_pass;
    run.watch_log = watch->memory;
    run.limits = (struct time_limits){
        .hang_secs = SHORT_HANG_SECS * (result->outcome.fault == FAULT_HANG ? 1 : SLOWDOWN),
        .deadline = INFINITY};
    watch->outcome = run_trace(&run);
    if (watch->outcome.fault != FAULT_NO_START)
        return true;
    is_missing = true;
    watch_destroy(watch);
    return false;
}

bool watch_log_is_full(const struct watch *watch)
{
    return watch->log->count == watch->log->capacity;
}

void watch_destroy(struct watch *watch)
{
    shared_destroy(&watch->memory);
}

bool watcher_is_missing(void)
{
    return is_missing;
}
