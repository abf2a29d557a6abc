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
 */
struct layout {
    bool has_tags;
    size_t tag_size;
    size_t tag_offset;  /* from the header up to the payload */
    size_t size_bias;   /* the bytes of a block that the size in its tag does not count */
    uint64_t first;     /* the lowest block */
    bool has_flag;      /* bit 0 of a tag tells allocated blocks from free ones */
    bool flag_is_free;  /* it is set in the free ones */
    bool has_prev_flag; /* bit 1 says that the block before is allocated */
    bool has_footers;
    bool has_third_flag; /* bit 2 is used, so that the smallest free blocks need no footer */

    size_t link_count, link_size;
    size_t link_offsets[MAX_LINKS]; /* from the payload */
    bool has_trees;                 /* a block may have two links, and neither has a link back */
    bool has_rings;                 /* a block alone on its list links to itself */
    uint64_t link_base;             /* a link that is not 0, plus this, is a block's address */
};

/* The bits of a tag that are not part of the size. */
#define FLAG_BITS ((uint64_t)7)

uint64_t header_address(const struct layout *layout, uint64_t block);
uint64_t size_in_tag(const struct layout *layout, uint64_t tag);
bool tag_says_free(const struct layout *layout, uint64_t tag);

#endif
