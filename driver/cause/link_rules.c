/*
 * link_rules.c - After each call, the list heads and the links must lead only to free blocks, and
 * to all of them. In a doubly linked list, each link must have a link back.
 */
#include "driver/cause/link_rules.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/blame.h"
#include "driver/cause/playback.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/lists.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

#define FOLLOW_EVENTS 500

static bool touches_links(const struct layout *layout, const struct event *event, uint64_t block)
{
    for (size_t i = 0; i < layout->link_count; i++)
        if (event->kind <= EVENT_WRITE && event->address == block + layout->link_offsets[i])
            return true;
    return false;
}

/*
 * The call's last read or write of a block's links. One from before the heap grew was part of the
 * search for a fit, and does not count.
 */
static const struct event *link_access(const struct playback *playback, enum event_kind kind,
                                       uint64_t block)
{
    const struct event *growth = last_event(playback, EVENT_SBRK, 0);
    for (const struct event *event = playback->shadow.next; --event > playback->shadow.call;)
        if (event->kind == kind && touches_links(&playback->layout, event, block))
            return growth && event < growth ? NULL : event;
    return NULL;
}

/*
 * Blames all of the function that the event is in. A function that inserts into a list or removes
 * from it is short, and any of its lines may be the wrong one.
 */
static void blame_operation(struct playback *playback, const struct event *event, double score)
{
    const struct event *start = function_start(playback, event);
    if (!start)
        return;
    blame_rest(playback, start + 1, 0.7 * score);
    const struct event *last = NULL;
    blame(playback, start->frame ? start : NULL, 0.6 * score);
    for (event = start + 1; event < playback->shadow.next && event->frame > start->frame; event++)
        if (event->kind == EVENT_WRITE && function_start(playback, event) == start)
            blame(playback, last = event, 0.85 * score);
    blame_rest(playback, last, 0.86 * score); /* A missing statement is often the last one. */
}

/* Will the allocator read the word, and then use what it points to as a block of its lists? */
static bool is_followed(const struct playback *playback, uint64_t word, uint64_t target,
                        bool is_a_block)
{
    const struct event *event = playback->shadow.next;
    for (const struct event *read = NULL;
         event < playback->shadow.end && event - playback->shadow.next < 100 * FOLLOW_EVENTS;
         event++) {
        if (event->kind == EVENT_CALL && event->value)
            break;
        if (event->kind == EVENT_READ && event->address == word)
            read = event;
        else if (read && event - read < FOLLOW_EVENTS &&
                 (touches_links(&playback->layout, event, target) ||
                  (!is_a_block && event->address == header_address(&playback->layout, target))))
            return true;
        else if (event_writes(event) && event_touches(event, word, 4) && !read)
            break;
    }
    return false;
}

/* The block was on a list, and `change` has allocated it or coalesced it. */
static bool blame_stale(struct playback *playback, uint64_t target, const struct event *change,
                        const char *fate)
{
    const struct event *removal = link_access(playback, EVENT_READ, target);
    blame(playback, change, removal ? 0.5 : 1);
    blame_test(playback, change, removal ? 0.3 : 0.8);
    blame_before(playback, change, removal ? 0.3 : 0.7);
    blame_rest(playback, change, removal ? 0.3 : 0.4);
    blame_value(playback, change, change ? change->value : 0, removal ? 0.3 : 0.8);
    blame_operation(playback, removal, 1);
    for (const struct event *event = change; change && event < playback->shadow.next; event++)
        if (event->kind == EVENT_WRITE && event->frame == change->frame &&
            in_heap(&playback->shadow, event->value))
            blame(playback, event, 0.85); /* It may have set the wrong link. */
    return playback->layout.link_count
               ? observe(playback, "%s a block, and a link or a list head still leads to it", fate)
               : observe(playback, "%s a block, and a pointer such as a rover still leads to it",
                         fate);
}

static bool check_target(struct playback *playback, uint64_t word)
{
    const struct layout *layout = &playback->layout;
    const uint64_t target = link_target(&playback->walk, word);
    const struct heap_block *cover = block_around(&playback->walk, target),
                            *was = block_at(&playback->earlier, target);
    const struct event *writer = fresh_writer(playback, word);
    if (!target || !cover || is_ownerless(cover) || (cover->is_free && cover->address == target) ||
        (!writer && !if_fresh(playback, cover->writer)) ||
        !is_followed(playback, word, target, cover->address == target))
        return false;
    const bool is_block = cover->address == target;
    const struct event *insertion = link_access(playback, EVENT_WRITE, target);
    bool is_put_back = layout->link_count > 0; /* All its links are set anew. */
    for (size_t i = 0; i < layout->link_count; i++) {
        const struct event *link = fresh_writer(playback, target + layout->link_offsets[i]);
        is_put_back &= link && link > cover->writer;
    }
    if (!writer || writer < cover->writer || (was && was->listed_by && !is_put_back)) {
        blame(playback, writer, 0.7);
        return blame_stale(playback, target, if_fresh(playback, cover->writer),
                           is_block ? "allocates" : "coalesces");
    }
    blame_fully(playback, writer, insertion ? 0.6 : 1);
    blame(playback, function_start(playback, insertion), 1);
    blame(playback, if_fresh(playback, cover->writer), 0.7);
    blame(playback, is_block ? NULL : fresh_writer(playback, cover->footer), 0.8);
    return observe(playback, "puts %s on the free list",
                   is_block ? "an allocated block" : "the middle of a block");
}

static bool check_link_is_set(struct playback *playback, const struct heap_block *block,
                              uint64_t word)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *writer = shadow_writer(shadow, word),
                       *last = shadow_writer(shadow, word + playback->layout.link_size - 1);
    if ((writer && writer == last && (writer->address == word || writer->kind != EVENT_WRITE)) ||
        !is_used(playback, word))
        return false;
    const struct event *other = link_access(playback, EVENT_WRITE, block->address),
                       *clash =
                           if_fresh(playback, last && (!writer || last > writer) ? last : writer);
    if (clash && other && clash >= other) {
        blame_fully(playback, clash, 1);
        blame(playback, other, 0.8);
        playback->analysis->suspects_macros = true;
        return observe(playback, "writes over part of a link, which takes %zu bytes",
                       playback->layout.link_size);
    }
    blame_operation(playback, other ? other : last_event(playback, EVENT_WRITE, 0), 1);
    return observe(playback, "puts a block on the free list, and leaves one of its links unset");
}

static bool check_link_back(struct playback *playback, const struct heap_block *block, size_t link)
{
    const struct layout *layout = &playback->layout;
    const struct heap_block *other = linked_block(&playback->walk, block, link);
    if (!other)
        return false;
    const uint64_t forth = block->address + layout->link_offsets[link],
                   back = other->address + layout->link_offsets[layout->link_count > 1 && !link];
    const struct event *forth_writer = fresh_writer(playback, forth),
                       *back_writer = fresh_writer(playback, back);
    const bool is_loop = other == block && !layout->has_rings;
    if ((!is_loop && (layout->link_count != 2 || layout->has_trees ||
                      link_target(&playback->walk, back) == block->address)) ||
        (!forth_writer && !back_writer) || (!is_used(playback, forth) && !is_used(playback, back)))
        return false;

    /* A block that grew, and was put on the list again without being taken off. */
    const struct heap_block *was = block_at(&playback->earlier, other->address);
    const struct event *removal = link_access(playback, EVENT_READ, other->address),
                       *last = !forth_writer || (back_writer && back_writer > forth_writer)
                                   ? back_writer
                                   : forth_writer;
    if (was && was->listed_by && was->size != other->size && !removal)
        return blame_stale(playback, other->address, other->writer, "coalesces");
    blame_fully(playback, last, 1);
    blame(playback, last == back_writer ? forth_writer : back_writer, 0.8);
    blame_operation(playback, last, 1);
    blame_operation(playback, was && was->listed_by && was->size != other->size ? removal : NULL,
                    1);
    return observe(playback, is_loop ? "links a free block to itself"
                                     : "leaves a free block linked to one that does not link back");
}

void blame_unlisted(struct playback *playback, const struct heap_block *block)
{
    const struct heap_block *was = block_at(&playback->earlier, block->address);
    const struct event *link = link_access(playback, EVENT_WRITE, block->address);
    if (was && was->listed_by && was->tag == block->tag) {
        /* One of the words that led to it has been overwritten. */
        for (; was; was = block_around(&playback->earlier, was->listed_by)) {
            const struct event *event = playback->shadow.call;
            while (event < playback->shadow.next &&
                   !(event_writes(event) && event->address == was->listed_by))
                event++;
            blame_fully(playback, event < playback->shadow.next ? event : NULL, 1);
        }
    } else if (link && link > block->writer) {
        /* It was put on a list, and either that went wrong or it was taken off again. */
        const struct event *start = function_start(playback, link),
                           *removal = link_access(playback, EVENT_READ, block->address);
        const bool is_removed = removal && function_start(playback, removal) > start;
        blame_operation(playback, link, is_removed ? 0.6 : 1);
        blame_rest(playback, is_removed ? function_start(playback, removal) : NULL, 1);
    } else {
        /*
         * The block was never inserted. That call belongs after the tags are written, or at the
         * end.
         */
        const struct event *read = last_event(playback, EVENT_READ, 0), *last = NULL;
        for (const struct event *event = read; read && event < playback->shadow.next; event++)
            if (event->kind == EVENT_BLOCK &&
                event->frame == outside_helpers(playback, read)->frame)
                last = event;
        blame(playback, block->writer, 0.8);
        blame_rest(playback, block->writer, 0.7);
        blame(playback, last, 0.9);
    }
}

bool check_links(struct playback *playback)
{
    const struct layout *layout = &playback->layout;
    const struct walk *walk = &playback->walk;
    for (size_t root = 0; root < walk->root_count; root++)
        if (check_target(playback, walk->roots[root]))
            return true;
    for (size_t i = 0; i < walk->count; i++) {
        const struct heap_block *block = &walk->blocks[i];
        for (size_t link = 0; block->listed_by && link < layout->link_count; link++)
            if (check_link_is_set(playback, block, block->address + layout->link_offsets[link]) ||
                check_target(playback, block->address + layout->link_offsets[link]))
                return true;
    }
    for (size_t i = 0; i < walk->count; i++) {
        const struct heap_block *block = &walk->blocks[i];
        for (size_t link = 0; block->is_free && link < layout->link_count; link++) {
            if (block->listed_by && check_link_back(playback, block, link))
                return true;
            if (!block->listed_by &&
                is_used(playback, block->address + layout->link_offsets[link])) {
                blame_unlisted(playback, block);
                return observe(playback, "leaves a %zu-byte free block on no list", block->size);
            }
        }
    }
    return false;
}
