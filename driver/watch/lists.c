/* lists.c - Follows the free lists of a watched heap. */
#include "driver/watch/watch.h"

bool is_ownerless(const struct heap_block *block)
{
    return !block->is_free && !block->owner.size;
}

static bool sets_root(const struct event *event, const struct walk *walk,
                      const struct shadow *shadow, const struct layout *layout)
{
    if (event->kind != EVENT_WRITE || event->size != layout->link_size || !event->value)
        return false;
    const struct heap_block *holder = block_around(walk, layout, event->address),
                            *target = block_around(walk, layout, event->value + layout->link_base);
    if (!target || is_ownerless(target))
        return false;
    return holder ? is_ownerless(holder) && event->address >= holder->address &&
                        event->address != footer_address(layout, holder)
                  : !in_heap(shadow, event->address) || event->address < layout->first;
}

static void find_roots(struct roots *roots, const struct walk *walk, const struct shadow *shadow,
                       const struct layout *layout)
{
    if (!shadow->request)
        roots->count = 0;
    for (const struct event *event = shadow->call; event < shadow->next; event++) {
        bool is_new = roots->count < MAX_ROOTS && sets_root(event, walk, shadow, layout);
        for (size_t i = 0; is_new && i < roots->count; i++)
            is_new = roots->words[i] != event->address;
        if (is_new)
            roots->words[roots->count++] = event->address;
    }
}

static struct heap_block *free_target(const struct walk *walk, const struct shadow *shadow,
                                      const struct layout *layout, uint64_t word)
{
    struct heap_block *block = block_at(walk, layout, link_target(shadow, layout, word));
    return block && block->is_free && shadow_writer(shadow, word) ? block : NULL;
}

struct heap_block *linked_block(const struct walk *walk, const struct shadow *shadow,
                                const struct layout *layout, const struct heap_block *block,
                                size_t link)
{
    return free_target(walk, shadow, layout, block->address + layout->link_offsets[link]);
}

void follow_lists(struct roots *roots, struct walk *walk, const struct shadow *shadow,
                  const struct layout *layout)
{
    find_roots(roots, walk, shadow, layout);
    uint64_t *pending = xcalloc(roots->count + walk->count * MAX_LINKS, sizeof *pending);
    size_t count = roots->count;
    memcpy(pending, roots->words, count * sizeof *pending);
    while (count) {
        const uint64_t word = pending[--count];
        struct heap_block *block = free_target(walk, shadow, layout, word);
        if (!block || block->listed_by)
            continue;
        block->listed_by = word;
        for (size_t i = 0; i < layout->link_count; i++)
            pending[count++] = block->address + layout->link_offsets[i];
    }
    free(pending);
}
