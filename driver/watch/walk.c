/* walk.c - Reads the blocks of a watched heap, header by header. */
#include "driver/watch/watch.h"

#define FLAG_BITS ((uint64_t)7)

uint64_t header_address(const struct layout *layout, uint64_t block)
{
    return block - layout->tag_offset;
}

uint64_t footer_address(const struct layout *layout, const struct heap_block *block)
{
    return header_address(layout, block->address) + block->size - layout->tag_size;
}

uint64_t tag_of(const struct shadow *shadow, const struct layout *layout, uint64_t block)
{
    return shadow_value(shadow, header_address(layout, block), layout->tag_size);
}

uint64_t size_in_tag(const struct layout *layout, uint64_t tag)
{
    return tag & ~FLAG_BITS ? (tag & ~FLAG_BITS) + layout->size_bias : 0;
}

bool tag_says_free(const struct layout *layout, uint64_t tag)
{
    return layout->has_flag && (tag & 1) == layout->flag_is_free;
}

bool footer_agrees(const struct shadow *shadow, const struct layout *layout,
                   const struct heap_block *block)
{
    const uint64_t footer = footer_address(layout, block);
    const uint64_t compared = layout->flag_is_free ? ~FLAG_BITS : ~FLAG_BITS | 1;
    return shadow_writer(shadow, footer) &&
           !((shadow_value(shadow, footer, layout->tag_size) ^ block->tag) & compared);
}

uint64_t link_target(const struct shadow *shadow, const struct layout *layout, uint64_t word)
{
    const uint64_t value = shadow_value(shadow, word, layout->link_size);
    return value ? value + layout->link_base : 0;
}

struct heap_block *block_around(const struct walk *walk, const struct layout *layout,
                                uint64_t address)
{
    for (size_t low = 0, high = walk->count; low < high;) {
        struct heap_block *block = &walk->blocks[(low + high) / 2];
        const uint64_t start = header_address(layout, block->address);
        if (address < start)
            high = (low + high) / 2;
        else if (address >= start + block->size)
            low = (low + high) / 2 + 1;
        else
            return block;
    }
    return NULL;
}

struct heap_block *block_at(const struct walk *walk, const struct layout *layout, uint64_t address)
{
    struct heap_block *block = block_around(walk, layout, address);
    return block && block->address == address ? block : NULL;
}

void walk_heap(struct walk *walk, const struct shadow *shadow, const struct layout *layout)
{
    walk->count = 0;
    walk->has_epilogue = false;
    for (walk->end = layout->first; in_heap(shadow, header_address(layout, walk->end));) {
        const uint64_t header = header_address(layout, walk->end),
                       tag = tag_of(shadow, layout, walk->end);
        const uint64_t size = size_in_tag(layout, tag);
        const struct event *writer = shadow_writer(shadow, header);
        walk->has_epilogue = writer && !size && shadow->top - header <= layout->tag_offset;
        if (!writer || !size || size > shadow->top - header)
            break;
        walk->blocks = with_room(walk->blocks, walk->count, &walk->capacity, sizeof *walk->blocks);
        walk->blocks[walk->count++] = (struct heap_block){.address = walk->end,
                                                          .size = (size_t)size,
                                                          .tag = tag,
                                                          .is_free = tag_says_free(layout, tag),
                                                          .writer = writer};
        walk->end += size;
    }
    for (size_t slot = 0; slot < shadow->watch->trace->slot_count; slot++) {
        struct heap_block *block =
            shadow->live[slot].size ? block_at(walk, layout, shadow->live[slot].address) : NULL;
        if (block)
            block->owner = shadow->live[slot];
    }
}
