/*
 * profile.h - Counts an allocator's reads and writes of the heap, and who makes them. A copy or a
 * fill counts once for each 64 bytes. Unlike a time, the count is the same in every run.
 */
#ifndef PROFILE_H
#define PROFILE_H

#include "driver/run/result.h"

struct hot_spot {
    struct source_line place;
    uint64_t accesses;
};

struct hot_spots {
    struct hot_spot *all;
    size_t count, capacity;
};

/* Over any number of traces. A function's count takes in all that it calls. */
struct profile {
    struct hot_spots functions, lines;
    uint64_t accesses;
};

/* Runs the trace once more, sets the result's `reads` and `writes`, and adds them to `profile`. */
void profile_add(struct profile *profile, struct result *result);

/* Puts the largest counts first. */
void profile_sort(struct profile *profile);

void profile_destroy(struct profile *profile);

#endif
