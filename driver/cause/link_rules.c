/*
 * link_rules.c - After each call, the list heads and the links must lead only to free blocks.
 * In a doubly linked list, each link must have a link back.
 */
#include "driver/cause/link_rules.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/budget.h"
#include "driver/cause/playback.h"
#include "driver/cause/rule.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/lists.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

/* A pointer that is read counts as followed if its target is touched within so many events. */
#define FOLLOW_EVENTS 500

/*
 * The call's last read or write of a block's links. One from before the heap grew was part of the
 * search for a fit, and does not count.
 */
static const struct event *link_access(const struct playback *playback, enum event_kind kind,
                                       uint64_t block)
{
    const struct event *growth = last_event(playback, EVENT_SBRK, 0);
    for (const struct event *event = playback->shadow.next; --event > playback->shadow.call;)
        if (event->kind == kind && is_link_of(&playback->layout, event, block))
            return growth && event < growth ? NULL : event;
    return NULL;
}

/*
 * Blames all of the function that the event is in. A function that inserts into a list or removes
 * from it is short, and any of its lines may be the wrong one. A missing statement is often the
 * last one.
 */
static void blame_operation(struct playback *playback, const struct event *event, enum level level)
{
    const struct event *start = function_start(playback, event), *last = NULL;
    if (!start)
        return;
    for (event = start + 1; event < playback->shadow.next && event->frame > start->frame; event++)
        if (event->kind == EVENT_WRITE && function_start(playback, event) == start)
            blame(playback, last = event, level);
    blame_rest(playback, last, level);
    blame_rest(playback, start + 1, lower(level, 1));
    blame(playback, start->frame ? start : NULL, lower(level, 1));
}

/* ---- A list must lead only to free blocks ---- */

/* Will the allocator read the word, and then use what it points to as a block of its lists? */
static bool is_followed(const struct playback *playback, uint64_t word, uint64_t target,
                        bool is_a_block)
{
    const struct event *read = NULL;
    for (const struct event *event = playback->shadow.next; is_in_look_ahead(playback, event);
         event++) {
        count_steps(1);
        if (event->kind == EVENT_READ && event->address == word)
            read = event;
        else if (read && event - read < FOLLOW_EVENTS &&
                 (is_link_of(&playback->layout, event, target) ||
                  (!is_a_block && event->address == header_address(&playback->layout, target))))
            return true;
        else if (event_writes(event) && event_touches(event, word, 4) && !read)
            break;
    }
    return false;
}

/* Has this call made the word lead to an allocated block, or into the middle of a block? */
static bool leads_astray(const struct playback *playback, uint64_t word, struct finding *finding)
{
    const uint64_t target = finding->address = link_target(&playback->walk, word);
    const struct heap_block *block = finding->block = block_around(&playback->walk, target);
    finding->event = fresh_writer(playback, word);
    return target && block && !is_ownerless(block) &&
           !(block->is_free && block->address == target) &&
           (finding->event || if_fresh(playback, block->writer)) &&
           is_followed(playback, word, target, block->address == target);
}

/* Finds the word's fresh `event`, its target `address`, and the `block` around that. */
static bool find_stray_link(const struct playback *playback, struct finding *finding)
{
    const struct walk *walk = &playback->walk;
    for (size_t root = 0; root < walk->root_count; root++)
        if (leads_astray(playback, walk->roots[root], finding))
            return true;
    for (size_t i = 0; i < walk->count; i++)
        for (size_t link = 0;
             walk->blocks[i].listed_by && link < links_in(walk->layout, walk->blocks[i].size);
             link++)
            if (leads_astray(playback, walk->blocks[i].address + walk->layout->link_offsets[link],
                             finding))
                return true;
    return false;
}

/* Were all the target's links set after its block's header? */
static bool is_inserted_anew(const struct playback *playback, const struct finding *finding)
{
    const struct layout *layout = &playback->layout;
    for (size_t i = 0; i < layout->link_count; i++) {
        const struct event *link =
            fresh_writer(playback, finding->address + layout->link_offsets[i]);
        if (!link || link < finding->block->writer)
            return false;
    }
    return layout->link_count > 0;
}

/* A block that is allocated or coalesced must first leave its list. A rover must move on too. */
static bool leaves_stale_link(const struct playback *playback, struct finding *finding)
{
    if (!find_stray_link(playback, finding))
        return false;
    const struct heap_block *was = block_at(&playback->earlier, finding->address);
    const bool is_old_link = !finding->event || finding->event < finding->block->writer;
    if (!is_old_link && !(was && was->listed_by && !is_inserted_anew(playback, finding)))
        return false;
    finding->other = if_fresh(playback, finding->block->writer);
    const bool is_block = finding->block->address == finding->address;
    return saw(finding, "leaves %s that still leads to heap offset %zu, which is now %s",
               playback->layout.link_count ? "a link or a list head"
                                           : "a pointer, such as a rover,",
               heap_offset(playback, finding->address),
               is_block ? "an allocated block" : "inside a larger block");
}

/* If the call never tried to take the block off, that statement is missing near `other`. */
static void blame_stale_link(struct playback *playback, const struct finding *finding)
{
    const struct event *change = finding->other,
                       *removal = link_access(playback, EVENT_READ, finding->address);
    const enum level level = removal ? LEVEL_WEAK : LEVEL_STRONG;
    blame(playback, change, level);
    for (const struct event *event = change; change && event < playback->shadow.next; event++)
        if (event->kind == EVENT_WRITE && event->frame == change->frame &&
            in_heap(&playback->shadow, event->value))
            blame(playback, event, LEVEL_GOOD); /* It may have set the wrong link. */
    blame_operation(playback, removal, LEVEL_GOOD);
    blame_value(playback, change, change ? change->value : 0, lower(level, 1));
    blame_before(playback, change, lower(level, 1));
    blame(playback, finding->event, LEVEL_GOOD);
    blame_rest(playback, change, lower(level, 2));
}

/* ---- The block that a link leads to must link back, and must be another block ---- */

/* Finds the linked `block`, and this call's later and earlier writes of the two links. */
static bool has_no_link_back(const struct playback *playback, const struct heap_block *block,
                             size_t link, struct finding *finding)
{
    const struct layout *layout = &playback->layout;
    const struct heap_block *other = finding->block = linked_block(&playback->walk, block, link);
    if (!other || !links_in(layout, other->size))
        return false;
    const uint64_t forth = block->address + layout->link_offsets[link],
                   back = other->address + layout->link_offsets[layout->link_count > 1 && !link];
    const bool is_wrong = other == block ? !layout->has_rings
                                         : layout->has_back_links &&
                                               link_target(&playback->walk, back) != block->address;
    const struct event *first = fresh_writer(playback, forth),
                       *second = fresh_writer(playback, back);
    const bool is_second_later = !first || (second && second > first);
    finding->event = is_second_later ? second : first;
    finding->other = is_second_later ? first : second;
    return is_wrong && finding->event && (is_used(playback, forth) || is_used(playback, back));
}

static bool breaks_link_back(const struct playback *playback, struct finding *finding)
{
    for (size_t i = 0; i < playback->walk.count; i++) {
        const struct heap_block *block = &playback->walk.blocks[i];
        for (size_t link = 0; block->listed_by && link < playback->layout.link_count; link++)
            if (has_no_link_back(playback, block, link, finding))
                return saw(finding,
                           finding->block == block
                               ? "links a free block to itself"
                               : "leaves a free block linked to one that does not link back");
    }
    return false;
}

static void blame_links(struct playback *playback, const struct finding *finding)
{
    const struct heap_block *block = finding->block,
                            *was = block_at(&playback->earlier, block->address);
    const struct event *removal = link_access(playback, EVENT_READ, block->address);
    const bool has_grown = was && was->listed_by && was->size != block->size;
    if (has_grown && !removal) { /* It was put on the list again without being taken off. */
        blame_stale_link(playback,
                         &(struct finding){.other = block->writer, .address = block->address});
        return;
    }
    blame_fully(playback, finding->event, LEVEL_STRONG);
    blame(playback, finding->other, LEVEL_GOOD);
    blame_operation(playback, finding->event, LEVEL_GOOD);
    blame_operation(playback, has_grown ? removal : NULL, LEVEL_GOOD);
}

const struct rule link_rules[] = {
    {leaves_stale_link, blame_stale_link, false},
    {breaks_link_back, blame_links, false},
    {0},
};
