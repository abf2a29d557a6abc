/* walk.h - Reads the blocks of a watched heap, header by header. */
#ifndef WALK_H
#define WALK_H

#include "driver/watch/layout.h"

struct heap_block {
    uint64_t address; /* of its payload */
    size_t size;
    uint64_t tag;
    bool is_free;
    const struct event *writer; /* of its header */
    struct payload owner;       /* the live payload that starts here, if any */
    uint64_t listed_by;         /* after follow_lists: the word that leads to it, or 0 */
};

struct walk {
    struct heap_block *blocks;
    size_t count, capacity;
    uint64_t end; /* the block after the last: the epilogue, or where there is no good header */
    bool has_epilogue; /* a header of size 0 is there, at the top of the heap */
};

/* Replaces what `walk` holds. Free `blocks` at the end. */
void walk_heap(struct walk *walk, const struct shadow *shadow, const struct layout *layout);

/* The block that has `address` between its header and its end, or NULL. */
struct heap_block *block_around(const struct walk *walk, const struct layout *layout,
                                uint64_t address);
struct heap_block *block_at(const struct walk *walk, const struct layout *layout, uint64_t address);

uint64_t header_address(const struct layout *layout, uint64_t block);
uint64_t footer_address(const struct layout *layout, const struct heap_block *block);
uint64_t tag_of(const struct shadow *shadow, const struct layout *layout, uint64_t block);
uint64_t size_in_tag(const struct layout *layout, uint64_t tag);
bool tag_says_free(const struct layout *layout, uint64_t tag);
bool footer_agrees(const struct shadow *shadow, const struct layout *layout,
                   const struct heap_block *block);

/* The address that the link at `word` leads to, or 0 for none. */
uint64_t link_target(const struct shadow *shadow, const struct layout *layout, uint64_t word);

#endif
