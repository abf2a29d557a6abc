/*
 * link_rules.c - After each call, the roots and the links must lead to free blocks, and to all of
 * them. In a list with two links, each must have a link back.
 */
#include <stdlib.h>
#include <string.h>

#include "driver/base/arrays.h"
#include "driver/cause/inquiry.h"
#include "driver/run/allocator.h"

#define FOLLOW_EVENTS 200

static bool is_ownerless(const struct heap_block *block)
{
    return !block->is_free && !block->owner.size;
}

/* Does the call's event touch one of the links that a block at `address` would have? */
static bool touches_links(const struct layout *layout, const struct event *event, uint64_t address)
{
    for (size_t i = 0; i < layout->link_count; i++)
        if (event->kind <= EVENT_WRITE && event->address == address + layout->link_offsets[i])
            return true;
    return false;
}

/* The first access of a kind to the links of a block, from the event `from` to the end of its call.
 */
static const struct event *link_access(const struct inquiry *inquiry, const struct event *from,
                                       enum event_kind kind, uint64_t block)
{
    for (const struct event *event = from;
         event < inquiry->shadow.end && event->kind != EVENT_RETURN; event++)
        if (event->kind == kind && touches_links(&inquiry->layout, event, block))
            return event;
    return NULL;
}

void find_roots(struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct layout *layout = &inquiry->layout;
    for (const struct event *event = shadow->call; event < shadow->next; event++) {
        if (event->kind != EVENT_WRITE || event->size != layout->link_size ||
            inquiry->root_count == MAX_ROOTS)
            continue;
        const struct heap_block *holder = block_around(&inquiry->walk, layout, event->address);
        const struct heap_block *target =
            block_around(&inquiry->walk, layout, event->value + layout->link_base);
        bool is_root =
            event->value && target && !is_ownerless(target) &&
            (holder ? is_ownerless(holder) && event->address >= holder->address &&
                          event->address != footer_address(layout, holder)
                    : !in_heap(shadow, event->address) || event->address < layout->first);
        for (size_t i = 0; i < inquiry->root_count; i++)
            is_root &= inquiry->roots[i] != event->address;
        if (is_root)
            inquiry->roots[inquiry->root_count++] = event->address;
    }
}

static bool list_target(struct inquiry *inquiry, uint64_t word)
{
    const bool is_set = shadow_writer(&inquiry->shadow, word);
    struct heap_block *block = block_at(&inquiry->walk, &inquiry->layout,
                                        link_target(&inquiry->shadow, &inquiry->layout, word));
    const bool is_new = is_set && block && block->is_free && !block->is_listed;
    if (is_new)
        block->is_listed = true;
    return is_new;
}

void follow_lists(struct inquiry *inquiry)
{
    const struct layout *layout = &inquiry->layout;
    uint64_t *pending =
        xcalloc(inquiry->root_count + inquiry->walk.count * MAX_LINKS, sizeof *pending);
    size_t count = inquiry->root_count;
    memcpy(pending, inquiry->roots, count * sizeof *pending);
    while (count) {
        const uint64_t word = pending[--count];
        for (size_t i = 0, links = list_target(inquiry, word) ? layout->link_count : 0; i < links;
             i++)
            pending[count++] =
                link_target(&inquiry->shadow, layout, word) + layout->link_offsets[i];
    }
    free(pending);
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

/* The block was in a list, and this call allocated it or coalesced it into `cover`, by `change`. */
static bool accuse_stale(struct inquiry *inquiry, uint64_t target, const struct heap_block *cover,
                         const struct event *change, const struct event *link)
{
    struct lead *lead = &inquiry->lead;

    const struct event *growth =
        last_event(inquiry, EVENT_SBRK, 0, 0); /* Before that was a search. */
    const struct event *removal =
        link_access(inquiry, growth ? growth : inquiry->shadow.call, EVENT_READ, target);
    const char *fate = cover && cover->address == target ? "allocated" : "coalesced";
    if (!inquiry->layout.link_count) {
        suspect(lead, change, ITS_LINE);
        suspect(lead, last_event(inquiry, EVENT_READ, 0, 0), ITS_TEST);
        suspect(lead, last_event(inquiry, EVENT_READ, 0, 0), ITS_GUARDED);
        return accuse(lead,
                      "coalesced the block at offset %zu, and a global pointer such as a rover "
                      "still points there.",
                      heap_offset(inquiry, target));
    }
    if (!removal || removal >= inquiry->shadow.next) {
        const struct event *look = change;
        while (look && look > inquiry->shadow.call &&
               !(look->kind == EVENT_READ &&
                 look->address == header_address(&inquiry->layout, target)))
            look--;
        suspect(lead, change, ITS_LINE);
        suspect(lead, if_fresh(inquiry, look), ITS_LINE);
        suspect(lead, change, ITS_SIZE);
        for (const struct event *event = change;
             event && event > inquiry->shadow.call && event->frame >= change->frame; event--)
            if (event->frame > change->frame && event->kind == EVENT_WRITE) {
                suspect(lead, event, ITS_CALL);
                break;
            }
        suspect(lead, change, ITS_TEST);
        suspect(lead, change, ITS_CALL);
        return accuse(lead,
                      "%s the block at offset %zu, but that block was not taken off the free list.",
                      fate, heap_offset(inquiry, target));
    }
    const struct event *unlink = last_beside(inquiry, removal, EVENT_WRITE);
    if (change && change < removal) {
        suspect(lead, removal, ITS_CALL);
        suspect(lead, change, ITS_LINE);
    }
    suspect(lead, link && link > removal ? link : unlink, ITS_LINE);
    suspect(lead, removal, ITS_TEST);
    suspect(lead, removal, ITS_GUARDED);
    suspect(lead, unlink, ITS_LINE);
    suspect(lead, removal, ITS_LINE);
    suspect(lead, removal, ITS_CALL);
    return accuse(lead,
                  "did not take the block at offset %zu off the free list: a link or a list head "
                  "still leads to it, and it is now %s.",
                  heap_offset(inquiry, target), fate);
}

/* The write of a link, if it made the value itself. If it only copied it, the write that it copied.
 */
static const struct event *origin_of(const struct inquiry *inquiry, const struct event *write)
{
    const struct event *start = &inquiry->shadow.watch->log->events[write->frame];
    for (const struct event *read = write - 1; read > start; read--) {
        if (read->kind != EVENT_READ || read->address == write->address ||
            read->value != write->value || read->size != write->size)
            continue;
        const struct event *earlier = read;
        while (earlier > inquiry->shadow.call &&
               !(earlier->kind == EVENT_WRITE && earlier->address == read->address))
            earlier--;
        return earlier > inquiry->shadow.call ? origin_of(inquiry, earlier) : NULL;
    }
    return write;
}

bool check_insertion(struct inquiry *inquiry, const struct event *event)
{
    const struct layout *layout = &inquiry->layout;
    bool is_root = false;
    for (size_t i = 0; event->kind == EVENT_WRITE && i < inquiry->root_count; i++)
        is_root |= inquiry->roots[i] == event->address;
    const struct heap_block *was =
        is_root && layout->link_count
            ? block_at(&inquiry->walk, layout, event->value + layout->link_base)
            : NULL;
    const struct event *change =
        was ? fresh_writer(inquiry, header_address(layout, was->address)) : NULL;
    if (!change || !was->is_listed || origin_of(inquiry, event) != event ||
        size_in_tag(layout, change->value) <= was->size)
        return false;
    const struct event *growth = last_event(inquiry, EVENT_SBRK, 0, 0);
    const struct event *removal =
        link_access(inquiry, growth ? growth : inquiry->shadow.call, EVENT_READ, was->address);
    return (!removal || removal > event) && accuse_stale(inquiry, was->address, NULL, change, NULL);
}

static bool check_target(struct inquiry *inquiry, uint64_t word)
{
    const struct layout *layout = &inquiry->layout;
    const uint64_t target = link_target(&inquiry->shadow, layout, word);
    const struct heap_block *cover = block_around(&inquiry->walk, layout, target);
    const struct event *writer = fresh_writer(inquiry, word);
    if (!target || !cover || is_ownerless(cover) || (cover->is_free && cover->address == target) ||
        (!writer && !if_fresh(inquiry, cover->writer)))
        return false;
    if (!is_followed(inquiry, word, target, cover->address == target))
        return false;
    writer = writer ? origin_of(inquiry, writer) : NULL;
    if (!writer || writer < cover->writer)
        return accuse_stale(inquiry, target, cover, if_fresh(inquiry, cover->writer), writer);
    const bool is_inserted = link_access(
        inquiry, &inquiry->shadow.watch->log->events[writer->frame], EVENT_WRITE, target);
    struct lead *lead = &inquiry->lead;
    suspect(lead, writer, is_inserted ? ITS_CALL : ITS_LINE);
    suspect(lead, if_fresh(inquiry, cover->writer), ITS_LINE);
    if (is_inserted && cover->address != target)
        suspect(lead, fresh_writer(inquiry, footer_address(layout, cover)), ITS_LINE);
    suspect(lead, writer, is_inserted ? ITS_LINE : ITS_CALL);
    suspect(lead, writer, ITS_ADDRESS);
    return accuse(lead, "put offset %zu on the free list, but that is %s.",
                  heap_offset(inquiry, target),
                  cover->address == target ? "an allocated block" : "in the middle of a block");
}

static bool check_link_is_set(struct inquiry *inquiry, const struct heap_block *block,
                              uint64_t word)
{
    const struct event *writer = shadow_writer(&inquiry->shadow, word);
    const struct event *other =
        link_access(inquiry, inquiry->shadow.call, EVENT_WRITE, block->address);
    const bool is_whole =
        writer && writer == shadow_writer(&inquiry->shadow, word + inquiry->layout.link_size - 1) &&
        (writer->address == word || writer->kind != EVENT_WRITE);
    if (is_whole || !next_read(inquiry, word))
        return false;
    const struct event *clash = fresh_writer(inquiry, word + inquiry->layout.link_size - 1);
    clash = clash && (!writer || clash > writer) ? clash : if_fresh(inquiry, writer);
    if (clash && other && clash >= other) {
        suspect(&inquiry->lead, clash, ITS_LINE);
        suspect(&inquiry->lead, other, ITS_MACRO);
        suspect(&inquiry->lead, clash, ITS_MACRO);
        suspect(&inquiry->lead, other, ITS_LINE);
        return accuse(
            &inquiry->lead,
            "wrote over part of a link of the free block at offset %zu. A link takes %zu bytes.",
            heap_offset(inquiry, block->address), inquiry->layout.link_size);
    }
    suspect(&inquiry->lead, other ? other : last_event(inquiry, EVENT_WRITE, 0, 0), ITS_LINE);
    suspect(&inquiry->lead, other ? last_beside(inquiry, other, EVENT_WRITE) : NULL, ITS_LINE);
    suspect(&inquiry->lead, other, ITS_TEST);
    suspect(&inquiry->lead, other, ITS_CALL);
    return accuse(
        &inquiry->lead,
        "put the block at offset %zu on the free list, but did not set its link at offset %zu.",
        heap_offset(inquiry, block->address), heap_offset(inquiry, word));
}

static bool check_link_back(struct inquiry *inquiry, const struct heap_block *block, size_t link)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct layout *layout = &inquiry->layout;
    const uint64_t word = block->address + layout->link_offsets[link];
    const struct heap_block *other =
        block_at(&inquiry->walk, layout, link_target(shadow, layout, word));
    struct lead *lead = &inquiry->lead;
    if (other == block && fresh_writer(inquiry, word) && next_read(inquiry, word) &&
        !strstr(build.text, "ircular")) {
        suspect(lead, fresh_writer(inquiry, word), ITS_LINE);
        suspect(lead, fresh_writer(inquiry, word), ITS_CALL);
        suspect(lead, link_access(inquiry, shadow->call, EVENT_WRITE, block->address), ITS_CALL);
        suspect(lead, if_fresh(inquiry, block->writer), ITS_LINE);
        return accuse(lead,
                      "linked the free block at offset %zu to itself. Was it on the list already?",
                      heap_offset(inquiry, block->address));
    }
    /* The two links of a tree do not lead back. */
    if (!other || !other->is_free || layout->link_count != 2 || strstr(build.text, "->left") ||
        strstr(build.text, "LEFT"))
        return false;
    const uint64_t back = other->address + layout->link_offsets[1 - link];
    const struct event *forth_writer = fresh_writer(inquiry, word),
                       *back_writer = fresh_writer(inquiry, back);
    if (link_target(shadow, layout, back) == block->address ||
        (!next_read(inquiry, back) && !next_read(inquiry, word)))
        return false;
    const struct event *last =
        back_writer && (!forth_writer || back_writer > forth_writer) ? back_writer : forth_writer;
    const struct heap_block *was = block_at(&inquiry->earlier, layout, other->address);
    const bool is_reinserted = last == back_writer && was && was->is_listed && !forth_writer &&
                               if_fresh(inquiry, other->writer) && was->size != other->size;
    if (!last)
        return false;
    if (is_reinserted && !link_access(inquiry, shadow->call, EVENT_READ, other->address))
        return accuse_stale(inquiry, other->address, NULL, other->writer, NULL);
    const struct event *removal =
        is_reinserted ? link_access(inquiry, shadow->call, EVENT_READ, other->address) : NULL;
    suspect(lead, removal ? last_beside(inquiry, removal, EVENT_WRITE) : NULL, ITS_LINE);
    const struct event *test = back_writer ? NULL : last_beside(inquiry, last, EVENT_READ);
    suspect(lead, last, ITS_LINE);
    suspect(lead, test, ITS_GUARDED);
    suspect(lead, test, ITS_TEST);
    suspect(lead, last_beside(inquiry, last, EVENT_WRITE), ITS_LINE);
    suspect(lead, last == back_writer ? forth_writer : back_writer, ITS_LINE);
    suspect(lead, last, ITS_TEST);
    suspect(lead, last, ITS_CALL);
    return accuse(lead,
                  "left the free list broken: the block at offset %zu links to the one at %zu, "
                  "which does not link back.",
                  heap_offset(inquiry, block->address), heap_offset(inquiry, other->address));
}

void suspect_unlisted(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct event *link =
        shadow_writer(&inquiry->shadow, block->address + inquiry->layout.link_offsets[0]);
    const struct heap_block *was = block_at(&inquiry->earlier, &inquiry->layout, block->address);
    struct lead *lead = &inquiry->lead;
    if (was && was->is_listed && was->tag == block->tag) {
        /* The function that last had its address must have dropped it. */
        const struct event *had = inquiry->shadow.next - 1;
        while (had > inquiry->shadow.call &&
               !(had->kind == EVENT_READ &&
                 had->value + inquiry->layout.link_base == block->address &&
                 last_beside(inquiry, had, EVENT_WRITE)))
            had--;
        for (const struct event *event = inquiry->shadow.call;
             had->frame && event < inquiry->shadow.next; event++)
            if (event->kind == EVENT_WRITE && event->frame == had->frame)
                suspect(lead, event, ITS_LINE);
        for (const struct event *event = inquiry->shadow.next - 1; event > inquiry->shadow.call;
             event--)
            if (event->kind == EVENT_WRITE && event->size == inquiry->layout.link_size &&
                shadow_writer(&inquiry->shadow, event->address) == event)
                suspect(lead, event, ITS_LINE);
    } else if (link && link > block->writer) {
        suspect(lead, last_beside(inquiry, link, EVENT_WRITE), ITS_LINE);
        suspect(lead, link, ITS_END);
        suspect(lead, link, ITS_TEST);
        suspect(lead, link, ITS_LINE);
    } else {
        const struct event *last =
            last_event(inquiry, EVENT_READ, header_address(&inquiry->layout, block->address), 4);
        suspect(lead, block->writer, ITS_LINE);
        suspect(lead, last && last->frame > block->writer->frame ? last : NULL, ITS_END);
        suspect(lead, last_beside(inquiry, block->writer, EVENT_WRITE), ITS_LINE);
        suspect(lead, block->writer, ITS_CALL);
    }
}

static bool check_listed(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct layout *layout = &inquiry->layout;
    for (size_t i = 0; i < layout->link_count; i++) {
        const uint64_t word = block->address + layout->link_offsets[i];
        if (!block->is_listed && next_read(inquiry, word)) {
            suspect_unlisted(inquiry, block);
            return accuse(
                &inquiry->lead,
                "left the free block at offset %zu off the free list. Its links are used later.",
                heap_offset(inquiry, block->address));
        }
        if (block->is_listed &&
            (check_link_is_set(inquiry, block, word) || check_target(inquiry, word)))
            return true;
    }
    return false;
}

bool check_links(struct inquiry *inquiry)
{
    const struct walk *walk = &inquiry->walk;
    follow_lists(inquiry);
    for (size_t i = 0; i < inquiry->root_count; i++)
        if (check_target(inquiry, inquiry->roots[i]))
            return true;
    for (size_t i = 0; i < walk->count; i++)
        if (walk->blocks[i].is_listed && check_listed(inquiry, &walk->blocks[i]))
            return true;
    for (size_t i = 0; i < walk->count; i++)
        for (size_t link = 0; walk->blocks[i].is_listed && link < inquiry->layout.link_count;
             link++)
            if (check_link_back(inquiry, &walk->blocks[i], link))
                return true;
    for (size_t i = 0; i < walk->count; i++)
        if (walk->blocks[i].is_free && !walk->blocks[i].is_listed &&
            check_listed(inquiry, &walk->blocks[i]))
            return true;
    return false;
}
