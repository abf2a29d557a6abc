/* habits.h - Which techniques an allocator already uses, judged from where it puts its blocks. */
#ifndef HABITS_H
#define HABITS_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/run/result.h"
#include "driver/watch/layout.h"

/* Counts of sampled requests, over any number of traces. Starts as all zeros. */
struct habits {
    struct layout layout;

    size_t choices;          /* mallocs for which several holes were large enough */
    size_t worse_fits;       /* those of them that did not get the smallest */
    size_t splits, far_ends; /* mallocs that got part of a hole, and its upper end */

    /* A block moved and the heap grew, though there was room where it lay. */
    size_t room_after, room_before, room_at_top;

    /*
     * The most bytes of a step that was larger than its block, and of a growth by the whole block
     * though some of the top was free. Unless the second is larger, it may be only a step that
     * happens to be as large as the block.
     */
    size_t longest_step, longest_past_free_top;

    size_t unused_top; /* the largest free top that would have done, when the heap grew */
};

/* `result` must have placements. */
void habits_add(struct habits *habits, const struct result *result);

/* What the blocks of one trace have besides their payloads. */
struct overhead {
    size_t header_bytes; /* 0 if the headers are not known */
    double
        padded_share; /* of the blocks: those that a smaller block would hold, with the same tags */
    size_t request, block, enough; /* sizes, for the last of those */
};

struct overhead overhead_of(const struct result *result, const struct layout *layout);

/* Where the time of one trace goes. */
enum cost { COST_UNKNOWN, COST_COPYING, COST_SEARCH, COST_ELSEWHERE };

/* Counts the heap accesses of the trace's start. `result` must have placements. */
enum cost main_cost(const struct result *result, double *reads_per_request);

#endif
