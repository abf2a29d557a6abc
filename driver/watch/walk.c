/* walk.c - Follows the sizes in the headers, from the first block to the top of the heap. */
#include "driver/watch/walk.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"

/* Padding, or an epilogue that has links. */
#define END_BYTES 24

uint64_t tag_of(const struct walk *walk, uint64_t block)
{
    return shadow_value(walk->shadow, header_address(walk->layout, block), walk->layout->tag_size);
}

bool footer_agrees(const struct walk *walk, const struct heap_block *block)
{
    const uint64_t footer = shadow_value(walk->shadow, block->footer, walk->layout->tag_size);
    const uint64_t compared = walk->layout->flag_is_free ? ~FLAG_BITS : ~FLAG_BITS | 1;
    return shadow_writer(walk->shadow, block->footer) && !((footer ^ block->tag) & compared);
}

uint64_t link_target(const struct walk *walk, uint64_t word)
{
    const uint64_t value = shadow_value(walk->shadow, word, walk->layout->link_size);
    return value ? value + walk->layout->link_base : 0;
}

struct heap_block *block_around(const struct walk *walk, uint64_t address)
{
    for (size_t low = 0, high = walk->count; low < high;) {
        struct heap_block *block = &walk->blocks[(low + high) / 2];
        if (address < block->header)
            high = (low + high) / 2;
        else if (address >= block->header + block->size)
            low = (low + high) / 2 + 1;
        else
            return block;
    }
    return NULL;
}

struct heap_block *block_at(const struct walk *walk, uint64_t address)
{
    struct heap_block *block = block_around(walk, address);
    return block && block->address == address ? block : NULL;
}

void walk_heap(struct walk *walk)
{
    const struct shadow *shadow = walk->shadow;
    const struct layout *layout = walk->layout;
    walk->count = 0;
    walk->has_epilogue = false;
    for (walk->end = layout->first; in_heap(shadow, header_address(layout, walk->end));) {
        const uint64_t header = header_address(layout, walk->end), tag = tag_of(walk, walk->end);
        const uint64_t size = size_in_tag(layout, tag);
        const struct event *writer = shadow_writer(shadow, header);
        walk->has_epilogue = writer && !size && shadow->top - header <= layout->tag_offset;
        if (!writer || !size || size > shadow->top - header)
            break;
        const struct heap_block block = {.address = walk->end,
                                         .header = header,
                                         .footer = header + size - layout->tag_size,
                                         .size = (size_t)size,
                                         .tag = tag,
                                         .is_free = tag_says_free(layout, tag),
                                         .writer = writer};
        APPEND(walk->blocks, walk->count, block);
        walk->end += size;
    }
    for (size_t i = 0; i < shadow->execution->trace->slot_count; i++) {
        const struct payload *live = &shadow->live[i];
        struct heap_block *block = live->size ? block_at(walk, live->address) : NULL;
        if (block)
            block->owner = *live;
    }
}

bool walk_reaches_top(const struct walk *walk)
{
    return header_address(walk->layout, walk->end) + END_BYTES >= walk->shadow->top;
}

void walk_free(struct walk *walk)
{
    free(walk->blocks);
    walk->blocks = NULL;
    walk->count = 0;
}
