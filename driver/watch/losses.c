#include "losses.h"

#define USUAL_PADDING 64 /* bytes */

enum loss loss_of(const struct heap_block *block, const struct shadow *shadow,
                  const struct layout *layout, bool grew)
{
    const bool is_first = block->address == layout->first;
    const bool is_kept = /* by a realloc that failed */
        block->address == shadow->given.address && shadow->request->size && !shadow->returned.size;
    if (block->owner.size)
        return block->size > 2 * block->owner.size + USUAL_PADDING ? LOSS_UNSPLIT : LOSS_NONE;
    if (!block->is_free)
        return is_first || is_kept ||
                       payload_at(shadow, block->address, block->size - layout->tag_offset)
                   ? LOSS_NONE
                   : LOSS_OWNERLESS;
    if (layout->link_count && !block->listed_by)
        return LOSS_UNLISTED;
    if (grew && shadow->request && block->writer < shadow->call &&
        block->size >= shadow->request->size + USUAL_PADDING)
        return LOSS_MISSED_FIT;
    return !is_first && block[-1].is_free ? LOSS_NOT_COALESCED : LOSS_NONE;
}
