/* live.c - The blocks that are live during a checked replay, and the bytes that they hold. */
#include "driver/run/live.h"

#include <search.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/input/course.h"
#include "driver/run/bitmap.h"
#include "memlib.h"

/*
 * The bitmap has a bit for each 4 or 8 bytes, a granule. Payloads start on granules, so two that
 * share a granule overlap.
 */
#define GRANULE_BITS (course.alignment < 8 ? 2 : 3)

size_t block_offset(const struct block *block)
{
    return (uintptr_t)block->payload - (uintptr_t)mem_heap_lo();
}

static size_t first_granule(const struct block *block)
{
    return block_offset(block) >> GRANULE_BITS;
}

static size_t end_granule(const struct block *block)
{
    return (block_offset(block) + block->size + ((size_t)1 << GRANULE_BITS) - 1) >> GRANULE_BITS;
}

/* Two blocks that overlap are equal. */
static int by_extent(const void *a, const void *b)
{
    return (first_granule(a) >= end_granule(b)) - (first_granule(b) >= end_granule(a));
}

struct live live_create(size_t slot_count, size_t max_heap)
{
    return (struct live){.blocks = new_array(slot_count, sizeof(struct block)),
                         .slot_count = slot_count,
                         .occupied = max_heap ? bitmap_new((max_heap >> GRANULE_BITS) + 1) : NULL};
}

void live_destroy(struct live *live)
{
    for (size_t slot = 0; live->tree && slot < live->slot_count; slot++)
        live_remove(live, slot);
    free(live->blocks);
    free(live->occupied);
    *live = (struct live){0};
}

void live_add(struct live *live, size_t slot, struct block block)
{
    live->blocks[slot] = block;
    if (!block.size)
        return;
    if (live->occupied)
        bitmap_assign(live->occupied, first_granule(&block), end_granule(&block), true);
    else
        or_die(tsearch(&live->blocks[slot], &live->tree, by_extent));
    live->count++;
    live->bytes += block.size;
}

void live_remove(struct live *live, size_t slot)
{
    struct block *block = &live->blocks[slot];
    if (block->size) {
        if (live->occupied)
            bitmap_assign(live->occupied, first_granule(block), end_granule(block), false);
        else
            tdelete(block, &live->tree, by_extent);
        live->count--;
        live->bytes -= block->size;
    }
    *block = (struct block){0};
}

const struct block *live_search(const struct live *live, uintptr_t address, size_t size)
{
    for (size_t slot = 0; slot < live->slot_count; slot++) {
        const struct block *block = &live->blocks[slot];
        const uintptr_t start = (uintptr_t)block->payload;
        if (block->size && start < address + size && address < start + block->size)
            return block;
    }
    return NULL;
}

const struct block *live_overlap(const struct live *live, const struct block *block)
{
    if (!live->occupied) {
        const struct block *const *found =
            block->size ? tfind(block, &live->tree, by_extent) : NULL;
        return found ? *found : NULL;
    }
    return bitmap_any(live->occupied, first_granule(block), end_granule(block))
               ? live_search(live, (uintptr_t)block->payload, block->size)
               : NULL;
}

void live_prefetch(const struct live *live, size_t soon, size_t later)
{
    const struct block *block = &live->blocks[soon];
    __builtin_prefetch(&live->blocks[later]);
    if (block->size && live->occupied) {
        __builtin_prefetch(block->payload);
        __builtin_prefetch(&live->occupied[first_granule(block) / 64]);
    }
}
