/* layout.c - Reads a tag by a layout. */
#include "driver/watch/layout.h"

#include <stdbool.h>
#include <stdint.h>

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
