/* lists.h - Follows the free lists of a watched heap. */
#ifndef LISTS_H
#define LISTS_H

#include "driver/watch/walk.h"

#define MAX_ROOTS 256

/* Words outside the free blocks that have pointed to one: list heads, or a rover. */
struct roots {
    uint64_t words[MAX_ROOTS];
    size_t count;
};

/* Adds the roots that the last call wrote, and sets `listed_by` in each block that they lead to. */
void follow_lists(struct roots *roots, struct walk *walk, const struct shadow *shadow,
                  const struct layout *layout);

/* The free block that link number `link` of `block` leads to, or NULL. */
struct heap_block *linked_block(const struct walk *walk, const struct shadow *shadow,
                                const struct layout *layout, const struct heap_block *block,
                                size_t link);

/* Allocated, and not the program's: a prologue, a table, or a block that was lost. */
bool is_ownerless(const struct heap_block *block);

#endif
