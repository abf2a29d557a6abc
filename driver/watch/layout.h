/*
 * layout.h - How an allocator lays out its blocks, as learned from watching it.
 *
 *     | header | payload, or links ...        | footer |
 *              ^ a block is known by this address
 */
#ifndef LAYOUT_H
#define LAYOUT_H

#include "driver/watch/shadow.h"

#define MAX_LINKS 3

struct layout {
    bool has_tags;
    size_t tag_size;
    size_t tag_offset;  /* from the header up to the payload */
    size_t size_bias;   /* what the size in a tag leaves out */
    uint64_t first;     /* the lowest block */
    bool has_flag;      /* bit 0 of a tag tells allocated blocks from free ones */
    bool flag_is_free;  /* it is set in the free ones */
    bool has_prev_flag; /* bit 1 says that the block before is allocated */
    bool has_footers;
    bool has_third_flag; /* bit 2, with which the smallest free blocks do without a footer */

    size_t link_count, link_size;
    size_t link_offsets[MAX_LINKS]; /* from the payload */
    bool has_trees;                 /* a block may have two links, and neither has a link back */
    bool has_rings;                 /* a block alone on its list links to itself */
    uint64_t link_base;             /* added to a link that is not 0, it gives a block */
};

struct layout learn_layout(const struct watch *watch);

#endif
