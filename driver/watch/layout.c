/* layout.c - Reads a tag by a layout. */
#include "driver/watch/layout.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A design that saves the footers of allocated blocks may also save those of such small ones. */
#define MINI_BLOCK 16

uint64_t header_address(const struct layout *layout, uint64_t block)
{
    return block - layout->tag_offset;
}

uint64_t size_in_tag(const struct layout *layout, uint64_t tag)
{
    return tag & ~FLAG_BITS ? (tag & ~FLAG_BITS) + layout->size_bias : 0;
}

bool tag_says_free(const struct layout *layout, uint64_t tag)
{
    return layout->has_flag && (tag & 1) == layout->flag_is_free;
}

bool has_footer(const struct layout *layout, size_t size, bool is_free)
{
    return layout->has_allocated_footers ||
           (layout->has_free_footers && is_free && size > MINI_BLOCK);
}

size_t links_in(const struct layout *layout, size_t size)
{
    const size_t count = layout->link_count;
    return count && layout->tag_offset + layout->link_offsets[count - 1] + layout->link_size <= size
               ? count
               : 0;
}
