/* live.h - The blocks that are live during a checked replay, and the bytes that they hold. */
#ifndef LIVE_H
#define LIVE_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/input/trace.h"

struct block {
    unsigned char *payload; /* NULL if the slot has no block */
    size_t size;
    const struct request *origin;
    uint64_t key; /* of its pattern */
};

struct live {
    struct block *blocks; /* one for each of the trace's slots */
    size_t slot_count;
    uint64_t *occupied; /* a bit for each granule of the heap: it is in a live payload */
    void *tree;         /* the blocks by address, in a heap too large for that */
    size_t count, bytes;
};

/* With a `max_heap` of 0 it uses the tree. */
struct live live_create(size_t slot_count, size_t max_heap);
void live_destroy(struct live *live);

/* The block must lie in the heap, and overlap no other. */
void live_add(struct live *live, size_t slot, struct block block);
void live_remove(struct live *live, size_t slot);

/* A live block that shares a byte with `block`, which lies in the heap; or NULL. */
const struct block *live_overlap(const struct live *live, const struct block *block);

/* The same for any addresses. Slow, so only for describing a fault. */
const struct block *live_search(const struct live *live, uintptr_t address, size_t size);

/* With a million blocks live, most of the time would go on waiting for memory. */
void live_prefetch(const struct live *live, size_t soon, size_t later);

size_t block_offset(const struct block *block);

#endif
