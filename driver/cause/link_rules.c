/*
 * link_rules.c - After each call, the roots and the links must lead to free blocks, and to all of
 * them. In a list with two links, each must have a link back.
 */
#include "driver/cause/inquiry.h"

#define FOLLOW_EVENTS 500

static bool touches_links(const struct layout *layout, const struct event *event, uint64_t block)
{
    for (size_t i = 0; i < layout->link_count; i++)
        if (event->kind <= EVENT_WRITE && event->address == block + layout->link_offsets[i])
            return true;
    return false;
}

/* The call's last access of a kind to the links of a block. A search's reads are passed over. */
static const struct event *link_access(const struct inquiry *inquiry, enum event_kind kind,
                                       uint64_t block)
{
    const struct event *growth = last_event(inquiry, EVENT_SBRK, 0);
    for (const struct event *event = inquiry->shadow.next; --event > inquiry->shadow.call;)
        if (event->kind == kind && touches_links(&inquiry->layout, event, block))
            return growth && event < growth ? NULL : event;
    return NULL;
}

/* A list operation is short, and any part of it may be the wrong one. */
static void blame_operation(struct inquiry *inquiry, const struct event *event, double score)
{
    const struct event *start = function_start(inquiry, event);
    if (!start)
        return;
    blame_rest(inquiry, start + 1, 0.7 * score);
    const struct event *last = NULL;
    blame(inquiry, start->frame ? start : NULL, 0.6 * score);
    for (event = start + 1; event < inquiry->shadow.next && event->frame > start->frame; event++)
        if (event->kind == EVENT_WRITE && function_start(inquiry, event) == start)
            blame(inquiry, last = event, 0.85 * score);
    blame_rest(inquiry, last, 0.86 * score); /* A missing statement is often the last one. */
}

/* Will the allocator read the word, and then use what it points to as a block of its lists? */
static bool is_followed(const struct inquiry *inquiry, uint64_t word, uint64_t target,
                        bool is_a_block)
{
    const struct event *event = inquiry->shadow.next;
    for (const struct event *read = NULL;
         event < inquiry->shadow.end && event - inquiry->shadow.next < 100 * FOLLOW_EVENTS;
         event++) {
        if (event->kind == EVENT_CALL && event->value)
            break;
        if (event->kind == EVENT_READ && event->address == word)
            read = event;
        else if (read && event - read < FOLLOW_EVENTS &&
                 (touches_links(&inquiry->layout, event, target) ||
                  (!is_a_block && event->address == header_address(&inquiry->layout, target))))
            return true;
        else if (event_writes(event) && event_touches(event, word, 4) && !read)
            break;
    }
    return false;
}

/* The block was on a list, and `change` has allocated it or coalesced it. */
static bool blame_stale(struct inquiry *inquiry, uint64_t target, const struct event *change,
                        const char *fate)
{
    const struct event *removal = link_access(inquiry, EVENT_READ, target);
    blame(inquiry, change, removal ? 0.5 : 1);
    blame_test(inquiry, change, removal ? 0.3 : 0.8);
    blame_before(inquiry, change, removal ? 0.3 : 0.7);
    blame_rest(inquiry, change, removal ? 0.3 : 0.4);
    blame_value(inquiry, change, change ? change->value : 0, removal ? 0.3 : 0.8);
    blame_operation(inquiry, removal, 1);
    for (const struct event *event = change; change && event < inquiry->shadow.next; event++)
        if (event->kind == EVENT_WRITE && event->frame == change->frame &&
            in_heap(&inquiry->shadow, event->value))
            blame(inquiry, event, 0.85); /* It sets links itself, and has missed the right one. */
    return inquiry->layout.link_count
               ? say(inquiry, "%s a block, and a link or a list head still leads to it", fate)
               : say(inquiry, "%s a block, and a pointer such as a rover still leads to it", fate);
}

static bool check_target(struct inquiry *inquiry, uint64_t word)
{
    const struct layout *layout = &inquiry->layout;
    const uint64_t target = link_target(&inquiry->walk, word);
    const struct heap_block *cover = block_around(&inquiry->walk, target),
                            *was = block_at(&inquiry->earlier, target);
    const struct event *writer = fresh_writer(inquiry, word);
    if (!target || !cover || is_ownerless(cover) || (cover->is_free && cover->address == target) ||
        (!writer && !if_fresh(inquiry, cover->writer)) ||
        !is_followed(inquiry, word, target, cover->address == target))
        return false;
    const bool is_block = cover->address == target;
    const struct event *insertion = link_access(inquiry, EVENT_WRITE, target);
    bool is_put_back = layout->link_count > 0; /* All its links are set anew. */
    for (size_t i = 0; i < layout->link_count; i++) {
        const struct event *link = fresh_writer(inquiry, target + layout->link_offsets[i]);
        is_put_back &= link && link > cover->writer;
    }
    if (!writer || writer < cover->writer || (was && was->listed_by && !is_put_back)) {
        blame(inquiry, writer, 0.7);
        return blame_stale(inquiry, target, if_fresh(inquiry, cover->writer),
                           is_block ? "allocates" : "coalesces");
    }
    blame_fully(inquiry, writer, insertion ? 0.6 : 1);
    blame(inquiry, function_start(inquiry, insertion), 1);
    blame(inquiry, if_fresh(inquiry, cover->writer), 0.7);
    blame(inquiry, is_block ? NULL : fresh_writer(inquiry, cover->footer), 0.8);
    return say(inquiry, "puts %s on the free list",
               is_block ? "an allocated block" : "the middle of a block");
}

static bool check_link_is_set(struct inquiry *inquiry, const struct heap_block *block,
                              uint64_t word)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct event *writer = shadow_writer(shadow, word),
                       *last = shadow_writer(shadow, word + inquiry->layout.link_size - 1);
    if ((writer && writer == last && (writer->address == word || writer->kind != EVENT_WRITE)) ||
        !is_used(inquiry, word))
        return false;
    const struct event *other = link_access(inquiry, EVENT_WRITE, block->address),
                       *clash =
                           if_fresh(inquiry, last && (!writer || last > writer) ? last : writer);
    if (clash && other && clash >= other) {
        blame_fully(inquiry, clash, 1);
        blame(inquiry, other, 0.8);
        inquiry->testimony->doubts_macros = true;
        return say(inquiry, "writes over part of a link, which takes %zu bytes",
                   inquiry->layout.link_size);
    }
    blame_operation(inquiry, other ? other : last_event(inquiry, EVENT_WRITE, 0), 1);
    return say(inquiry, "puts a block on the free list, and leaves one of its links unset");
}

static bool check_link_back(struct inquiry *inquiry, const struct heap_block *block, size_t link)
{
    const struct layout *layout = &inquiry->layout;
    const struct heap_block *other = linked_block(&inquiry->walk, block, link);
    if (!other)
        return false;
    const uint64_t forth = block->address + layout->link_offsets[link],
                   back = other->address + layout->link_offsets[layout->link_count > 1 && !link];
    const struct event *forth_writer = fresh_writer(inquiry, forth),
                       *back_writer = fresh_writer(inquiry, back);
    const bool is_loop = other == block && !layout->has_rings;
    if ((!is_loop && (layout->link_count != 2 || layout->has_trees ||
                      link_target(&inquiry->walk, back) == block->address)) ||
        (!forth_writer && !back_writer) || (!is_used(inquiry, forth) && !is_used(inquiry, back)))
        return false;

    /* A block that grew, and was put on the list again without being taken off. */
    const struct heap_block *was = block_at(&inquiry->earlier, other->address);
    const struct event *removal = link_access(inquiry, EVENT_READ, other->address),
                       *last = !forth_writer || (back_writer && back_writer > forth_writer)
                                   ? back_writer
                                   : forth_writer;
    if (was && was->listed_by && was->size != other->size && !removal)
        return blame_stale(inquiry, other->address, other->writer, "coalesces");
    blame_fully(inquiry, last, 1);
    blame(inquiry, last == back_writer ? forth_writer : back_writer, 0.8);
    blame_operation(inquiry, last, 1);
    blame_operation(inquiry, was && was->listed_by && was->size != other->size ? removal : NULL, 1);
    return say(inquiry, is_loop ? "links a free block to itself"
                                : "leaves a free block linked to one that does not link back");
}

void blame_unlisted(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct heap_block *was = block_at(&inquiry->earlier, block->address);
    const struct event *link = link_access(inquiry, EVENT_WRITE, block->address);
    if (was && was->listed_by && was->tag == block->tag) {
        /* One of the words that led to it has been overwritten. */
        for (; was; was = block_around(&inquiry->earlier, was->listed_by)) {
            const struct event *event = inquiry->shadow.call;
            while (event < inquiry->shadow.next &&
                   !(event_writes(event) && event->address == was->listed_by))
                event++;
            blame_fully(inquiry, event < inquiry->shadow.next ? event : NULL, 1);
        }
    } else if (link && link > block->writer) {
        /* It was put on a list, and either that went wrong or it was taken off again. */
        const struct event *start = function_start(inquiry, link),
                           *removal = link_access(inquiry, EVENT_READ, block->address);
        const bool is_removed = removal && function_start(inquiry, removal) > start;
        blame_operation(inquiry, link, is_removed ? 0.6 : 1);
        blame_rest(inquiry, is_removed ? function_start(inquiry, removal) : NULL, 1);
    } else {
        /* The call of the insertion is missing: after the tags, or where the call ends. */
        const struct event *read = last_event(inquiry, EVENT_READ, 0), *last = NULL;
        for (const struct event *event = read; read && event < inquiry->shadow.next; event++)
            if (event->kind == EVENT_BLOCK && event->frame == outside_helpers(inquiry, read)->frame)
                last = event;
        blame(inquiry, block->writer, 0.8);
        blame_rest(inquiry, block->writer, 0.7);
        blame(inquiry, last, 0.9);
    }
}

bool check_links(struct inquiry *inquiry)
{
    const struct layout *layout = &inquiry->layout;
    const struct walk *walk = &inquiry->walk;
    for (size_t root = 0; root < walk->root_count; root++)
        if (check_target(inquiry, walk->roots[root]))
            return true;
    FOR_EACH (block, walk->blocks, walk->count)
        for (size_t link = 0; block->listed_by && link < layout->link_count; link++)
            if (check_link_is_set(inquiry, block, block->address + layout->link_offsets[link]) ||
                check_target(inquiry, block->address + layout->link_offsets[link]))
                return true;
    FOR_EACH (block, walk->blocks, walk->count) {
        for (size_t link = 0; block->is_free && link < layout->link_count; link++) {
            if (block->listed_by && check_link_back(inquiry, block, link))
                return true;
            if (!block->listed_by &&
                is_used(inquiry, block->address + layout->link_offsets[link])) {
                blame_unlisted(inquiry, block);
                return say(inquiry, "leaves a %zu-byte free block on no list", block->size);
            }
        }
    }
    return false;
}
