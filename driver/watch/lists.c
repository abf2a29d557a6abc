/* lists.c - Finds the list heads, and follows the links from them. */
#include "driver/watch/lists.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

bool is_ownerless(const struct heap_block *block)
{
    return !block->is_free && !block->owner.size;
}

static bool sets_root(const struct walk *walk, const struct event *event)
{
    const struct layout *layout = walk->layout;
    if (event->kind != EVENT_WRITE || event->size != layout->link_size || !event->value)
        return false;
    const struct heap_block *holder = block_around(walk, event->address),
                            *target = block_around(walk, event->value + layout->link_base);
    if (!target || is_ownerless(target))
        return false;
    return holder ? is_ownerless(holder) && event->address >= holder->address &&
                        event->address != holder->footer
                  : !in_heap(walk->shadow, event->address) || event->address < layout->first;
}

static void find_roots(struct walk *walk)
{
    if (!walk->shadow->request)
        walk->root_count = 0;
    for (const struct event *event = walk->shadow->call; event < walk->shadow->next; event++) {
        bool is_new = walk->root_count < MAX_ROOTS && sets_root(walk, event);
        for (size_t i = 0; is_new && i < walk->root_count; i++)
            is_new = walk->roots[i] != event->address;
        if (is_new)
            walk->roots[walk->root_count++] = event->address;
    }
}

static struct heap_block *free_target(const struct walk *walk, uint64_t word)
{
    struct heap_block *block = block_at(walk, link_target(walk, word));
    return block && block->is_free && shadow_writer(walk->shadow, word) ? block : NULL;
}

struct heap_block *linked_block(const struct walk *walk, const struct heap_block *block,
                                size_t link)
{
    return link < links_in(walk->layout, block->size)
               ? free_target(walk, block->address + walk->layout->link_offsets[link])
               : NULL;
}

void follow_lists(struct walk *walk)
{
    find_roots(walk);
    size_t count = walk->root_count;
    uint64_t *pending = new_array(count + walk->count * MAX_LINKS, sizeof *pending);
    memcpy(pending, walk->roots, count * sizeof *pending);
    while (count) {
        const uint64_t word = pending[--count];
        struct heap_block *block = free_target(walk, word);
        if (!block || block->listed_by)
            continue;
        block->listed_by = word;
        for (size_t i = 0; i < links_in(walk->layout, block->size); i++)
            pending[count++] = block->address + walk->layout->link_offsets[i];
    }
    free(pending);
}
