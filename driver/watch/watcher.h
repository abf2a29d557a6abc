/* watcher.h - Runs a trace in a copy of the driver whose allocator logs all that it does. */
#ifndef WATCHER_H
#define WATCHER_H

#include "driver/run/result.h"
#include "driver/watch/log.h"

struct watch {
    const struct trace *trace;
    const char *program;
    const struct watch_log *log;
    struct outcome outcome;
    struct shared memory;
};

/*
 * Runs `trace` as `result` was run, up to the end of `last_pass`. Returns false if the copy cannot
 * be built or started. It changes no verdict.
 */
bool watch_trace(struct watch *watch, const struct result *result, const struct trace *trace,
                 enum pass last_pass, enum watch_mode mode);

bool watch_log_is_full(const struct watch *watch);
void watch_destroy(struct watch *watch);

/* Has a run needed the watcher, and not got it? */
bool watcher_is_missing(void);

#endif
