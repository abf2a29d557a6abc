/* live.h - The set of blocks that are live during a checked replay. It finds overlaps quickly. */
#ifndef LIVE_H
#define LIVE_H

#include <stddef.h>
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
    uint64_t *occupied; /* a bit for each granule of the heap, set if it is in a live payload */
    void *tree;         /* the blocks by address, for a heap that is too large for a bitmap */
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

/* The same for any addresses. It is slow, so use it only to describe a fault. */
const struct block *live_search(const struct live *live, uintptr_t address, size_t size);

/* Starts to load two slots that later requests use. With a million live blocks, that saves time. */
void live_prefetch(const struct live *live, size_t soon, size_t later);

/* From the start of the heap to its payload. */
size_t block_offset(const struct block *block);

#endif
