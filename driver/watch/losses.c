/* losses.c - Tells, for one block, why its bytes are of no use to the program. */
#include "driver/watch/losses.h"

#include <stdbool.h>
#include <stddef.h>

#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

#define USUAL_PADDING 64 /* bytes */

bool is_unsplit(size_t block_size, size_t request_size)
{
    return block_size > request_size + USUAL_PADDING;
}

enum loss largest_loss(const size_t bytes[LOSS_COUNT])
{
    enum loss largest = LOSS_NONE;
    for (enum loss loss = 0; loss < LOSS_COUNT; loss++)
        largest = bytes[loss] > bytes[largest] ? loss : largest;
    return largest;
}

enum loss loss_of(const struct walk *walk, const struct heap_block *block, bool grew)
{
    const struct shadow *shadow = walk->shadow;
    const struct layout *layout = walk->layout;
    const bool is_first = block->address == layout->first;
    if (block->owner.size)
        return is_unsplit(block->size, block->owner.size) ? LOSS_UNSPLIT : LOSS_NONE;
    if (!block->is_free)
        return is_first || payload_at(shadow, block->address, block->size - layout->tag_offset)
                   ? LOSS_NONE
                   : LOSS_OWNERLESS;
    if (grew && shadow->request && block->writer < shadow->call &&
        block->size >= shadow->request->size + USUAL_PADDING)
        return LOSS_MISSED_FIT;
    return !is_first && block[-1].is_free ? LOSS_NOT_COALESCED : LOSS_NONE;
}
