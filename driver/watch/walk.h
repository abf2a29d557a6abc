/* walk.h - Reads the blocks of a shadow heap, from header to header. */
#ifndef WALK_H
#define WALK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"

struct heap_block {
    uint64_t address, header, footer; /* of its payload, and of its two tags */
    size_t size;
    uint64_t tag;
    bool is_free;
    const struct event *writer; /* of its header */
    struct payload owner;       /* the live payload that starts here, if any */
    uint64_t listed_by;         /* after follow_lists: the word that leads to it, or 0 */
};

#define MAX_ROOTS 256

/* The blocks that a shadow has at one moment, if the layout is right. Set the first two fields. */
struct walk {
    const struct shadow *shadow;
    const struct layout *layout;

    struct heap_block *blocks;
    size_t count;
    uint64_t end; /* the block after the last: the epilogue, or where there is no good header */
    bool has_epilogue; /* a header of size 0 is there, at the top of the heap */

    /* Words outside the free blocks that have pointed to one: list heads, or next fit's rover. */
    uint64_t roots[MAX_ROOTS];
    size_t root_count;
};

/* Reads the blocks again, as the shadow has them now. */
void walk_heap(struct walk *walk);
void walk_free(struct walk *walk);

/* The block that has `address` between its header and its end, or NULL. */
struct heap_block *block_around(const struct walk *walk, uint64_t address);

/* The block whose payload starts at `address`, or NULL. */
struct heap_block *block_at(const struct walk *walk, uint64_t address);

/* Do the blocks fill the heap, but for a few bytes at its end? */
bool walk_reaches_top(const struct walk *walk);

uint64_t tag_of(const struct walk *walk, uint64_t block);
bool footer_agrees(const struct walk *walk, const struct heap_block *block);

/* The address that the link at `word` leads to, or 0 for none. */
uint64_t link_target(const struct walk *walk, uint64_t word);

#endif
