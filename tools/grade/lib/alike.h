/* alike.h - Finds the things in a list that have equal keys, without comparing every pair. */
#ifndef ALIKE_H
#define ALIKE_H

#include <stddef.h>
#include <stdint.h>

/* About one thing, and all that have its key. They are chained in the list's order. */
struct alike {
    size_t first, next; /* indexes; `next` is SIZE_MAX for the last */
    size_t place;       /* in the chain, from 0 */
    size_t count;
};

/* Returns an array as long as `keys`, which the caller frees. A key of 0 equals none. */
struct alike *find_alike(const uint64_t *keys, size_t count);

#endif
