/* losses.h - Finds the blocks of a shadow heap that a correct allocator would have used again. */
#ifndef LOSSES_H
#define LOSSES_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/watch/walk.h"

enum loss {
    LOSS_NONE,
    LOSS_NEVER_FREED,   /* mm_free writes nothing */
    LOSS_OWNERLESS,     /* marked as allocated, and not the program's */
    LOSS_UNSPLIT,       /* in a block that is far larger than its request */
    LOSS_NOT_COALESCED, /* free, and next to a free block */
    LOSS_MISSED_FIT,    /* free and large enough, and yet the last call grew the heap */
    LOSS_COUNT,
};

/* Why the block's bytes are lost, if they are. `grew` says if the last call grew the heap. */
enum loss loss_of(const struct walk *walk, const struct heap_block *block, bool grew);

bool is_unsplit(size_t block_size, size_t request_size);

/* The loss with the most bytes. It is LOSS_NONE unless one has more than bytes[LOSS_NONE]. */
enum loss largest_loss(const size_t bytes[LOSS_COUNT]);

#endif
