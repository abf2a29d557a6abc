/* layout.h - How an allocator lays out its blocks. */
#ifndef LAYOUT_H
#define LAYOUT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define MAX_LINKS 3

/*
 *     | header | payload, or links ...        | footer |
 *              ^ a block is known by this address
 *
 * A part is set only if it explains what the allocator was seen to do. So false, or 0, means that
 * the allocator lacks the part or that the driver does not know.
 */
struct layout {
    bool has_tags;
    size_t tag_size;
    size_t tag_offset; /* from the header up to the payload */
    size_t size_bias;  /* the bytes of a block that the size in its tag does not count */
    uint64_t first;    /* the lowest block */
    bool has_epilogue;
    bool has_flag;      /* bit 0 of a tag tells allocated blocks from free ones */
    bool flag_is_free;  /* it is set in the free ones */
    bool has_prev_flag; /* bit 1 says that the block before is allocated */
    bool has_free_footers, has_allocated_footers;

    bool may_have_links; /* it writes addresses into free blocks, understood or not */
    size_t link_count, link_size;
    size_t link_offsets[MAX_LINKS]; /* from the payload */
    uint64_t link_base;             /* a link that is not 0, plus this, is a block's address */
    size_t list_count;              /* the words outside the blocks that lead to a list */
    bool has_back_links;            /* the second link undoes the first */
    bool has_rings;                 /* a block alone on its list links to itself */
};

/* The bits of a tag that are not part of the size. */
#define FLAG_BITS ((uint64_t)7)

uint64_t header_address(const struct layout *layout, uint64_t block);
uint64_t size_in_tag(const struct layout *layout, uint64_t tag);
bool tag_says_free(const struct layout *layout, uint64_t tag);
bool has_footer(const struct layout *layout, size_t size, bool is_free);

/*
 * How many links a free block of this size has. One with no room for all is laid out in another
 * way.
 */
size_t links_in(const struct layout *layout, size_t size);

#endif
