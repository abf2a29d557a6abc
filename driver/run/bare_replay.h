/* bare_replay.h - Replays a trace with no checks, for timing. */
#ifndef BARE_REPLAY_H
#define BARE_REPLAY_H

#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"

/* The malloc that this process runs on: libc's, or the one in LD_PRELOAD. */
extern const struct allocator libc_allocator;

struct replay {
    const struct trace *trace;
    const struct allocator *allocator;
    struct outcome *outcome; /* gets the progress, and a fault if a request fails */
    void **blocks;           /* one for each of the trace's slots */
    void **addresses;        /* what each request has returned, to be checked outside the clock */
};

struct replay replay_create(const struct trace *trace, const struct allocator *allocator,
                            struct outcome *outcome);
void replay_destroy(struct replay *replay);

/* Both take a struct replay, in the form that fsecs calls. */
void replay_run(void *replay);

/* Disposes of the blocks that replay_run left live, so that it can run again. */
void replay_reset(void *replay);

#endif
