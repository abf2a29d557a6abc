/* lists.h - Follows the free lists of a shadow heap. */
#ifndef LISTS_H
#define LISTS_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/watch/walk.h"

/* Adds the roots that the last call wrote, and sets `listed_by` in each block that they lead to. */
void follow_lists(struct walk *walk);

/* The free block that link number `link` of `block` leads to, or NULL. */
struct heap_block *linked_block(const struct walk *walk, const struct heap_block *block,
                                size_t link);

/* Is it allocated, but not to the program? Then it is a prologue, a table, or a leaked block. */
bool is_ownerless(const struct heap_block *block);

#endif
