/*
 * check.h - Replays a trace through the allocator, verifies all that it does, and measures space.
 */
#ifndef CHECK_H
#define CHECK_H

#include "driver/input/trace.h"
#include "driver/run/outcome.h"

/* What a pass does beyond the checks that it always makes. */
struct check_extras {
    /* After the first `sweep_from` requests, verify all payloads after every `sweep_every`. */
    size_t sweep_from, sweep_every; /* 0 for never */
    bool call_checkheap;
    bool search_above_top; /* look far above the heap for stray writes, not only close to it */
    uint32_t break_line;
    struct placement *placements; /* to fill in, one for each request; or NULL */
};

/* Runs the pass that `outcome` names. Returns false after recording a fault there. */
bool check_pass(const struct trace *trace, const struct check_extras *extras, size_t max_heap,
                struct outcome *outcome);

/* The request that last sized the live block around `address`, or NULL. For the crash handler. */
const struct request *check_block_at(uintptr_t address);

#endif
