/* losses.h - The bytes of a watched heap that a sound allocator would have used again. */
#ifndef LOSSES_H
#define LOSSES_H

#include "driver/watch/lists.h"

enum loss {
    LOSS_NONE,
    LOSS_NEVER_FREED,   /* mm_free writes nothing */
    LOSS_OWNERLESS,     /* marked as allocated, and not the program's */
    LOSS_UNSPLIT,       /* in a block that is far larger than its request */
    LOSS_NOT_COALESCED, /* free, and next to a free block */
    LOSS_UNLISTED,      /* free, and on no list */
    LOSS_MISSED_FIT,    /* free and large enough, and yet the last call grew the heap */
    LOSS_COUNT,
};

/* What the block's bytes are lost to, if anything. `grew` says if the last call grew the heap. */
enum loss loss_of(const struct heap_block *block, const struct shadow *shadow,
                  const struct layout *layout, bool grew);

bool is_unsplit(size_t block_size, size_t request_size);

/* The one with the most bytes, or LOSS_NONE if none has more than that. */
enum loss largest_loss(const size_t bytes[LOSS_COUNT]);

#endif
