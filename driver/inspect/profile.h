/* profile.h - Counts an allocator's reads and writes of the heap, by function and by line. */
#ifndef PROFILE_H
#define PROFILE_H

#include <stdint.h>

#include "driver/run/result.h"
#include "driver/watch/line_scores.h"

/* Over any number of traces. A function's count includes those of all that it calls. */
struct profile {
    struct line_scores functions, lines; /* the most accesses first */
    uint64_t accesses;
};

/* Runs the trace once more, sets the result's `reads` and `writes`, and adds them to `profile`. */
void profile_add(struct profile *profile, struct result *result);
void profile_free(struct profile *profile);

#endif
