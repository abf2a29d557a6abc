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
    bool sweep_often;               /* or as often as is affordable, for -D */
    bool call_checkheap;
    bool search_above_top; /* look far above the heap for stray writes, not only close to it */
    uint32_t break_line;
};

/* What is the same for all passes of a run. */
struct check_setting {
    size_t max_heap;
    unsigned conditions;
    bool sparse; /* for a giant trace: only the start of each payload is used */
    bool blind;  /* looks at a payload only after realloc, as the courses' drivers do */
};

/*
 * Runs the pass that `outcome` names, and records any fault there. Fills in `placements`, one for
 * each request, unless that is NULL.
 */
void check_pass(const struct trace *trace, const struct check_setting *setting,
                const struct check_extras *extras, struct placement *placements,
                struct outcome *outcome);

/* The request that last sized the live block around `address`, or NULL. For the crash handler. */
const struct request *check_block_at(uintptr_t address);

#endif
