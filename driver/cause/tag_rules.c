/*
 * tag_rules.c - After each call the blocks must fill the heap, each footer must match its header,
 * and the flags must agree with what is live. Whoever last wrote the first wrong word is blamed.
 */
#include "driver/cause/tag_rules.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/listing.h"
#include "driver/cause/playback.h"
#include "driver/cause/rule.h"
#include "driver/input/trace.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

/* The bytes of an allocated block that cannot hold its payload. */
static size_t tag_bytes(const struct layout *layout)
{
    return layout->tag_offset + (layout->has_allocated_footers ? layout->tag_size : 0);
}

static uint64_t end_of_walk(const struct playback *playback)
{
    return header_address(&playback->layout, playback->walk.end);
}

/* Do the headers stop before the top of the heap, in a way that will do harm? */
static bool is_walk_broken(const struct playback *playback)
{
    const struct walk *walk = &playback->walk;
    const struct shadow *shadow = &playback->shadow;
    for (size_t i = 0; i < shadow->execution->trace->slot_count; i++)
        if (shadow->live[i].size && shadow->live[i].address >= walk->end)
            return true;
    if (playback->layout.has_epilogue ? walk->has_epilogue : walk_reaches_top(walk))
        return false;
    return (playback->earlier.has_epilogue && !is_cut_short(playback)) ||
           is_used(playback, end_of_walk(playback));
}

/* ---- malloc must choose a block that is free, and large enough ---- */

/* The read of the header by which the search chose the block: its last before the first write. */
static const struct event *choice_of(const struct playback *playback,
                                     const struct heap_block *block)
{
    const struct event *choice = NULL;
    for (const struct event *event = playback->shadow.call; event < playback->shadow.next;
         event++) {
        if (event_writes(event) && in_heap(&playback->shadow, event->address))
            break;
        if (event->kind == EVENT_READ && event->address == block->header &&
            (!choice || function_start(playback, event) == function_start(playback, choice)))
            choice = event;
    }
    return choice;
}

/* Has the call returned the block, or marked it as allocated? `was` is from before the call. */
static bool is_taken(const struct playback *playback, const struct heap_block *was)
{
    return was->address == playback->shadow.returned.address ||
           (was->is_free && fresh_writer(playback, was->header) &&
            !tag_says_free(&playback->layout, tag_of(&playback->walk, was->address)));
}

static bool is_too_small(const struct playback *playback, const struct heap_block *was)
{
    const struct walk *earlier = &playback->earlier;
    const bool can_coalesce = was + 1 < earlier->blocks + earlier->count && was[1].is_free;
    const bool is_split =
        size_in_tag(&playback->layout, tag_of(&playback->walk, was->address)) < was->size;
    return was->size < playback->shadow.request->size + tag_bytes(&playback->layout) &&
           !can_coalesce && !is_split;
}

static bool takes_wrong_block(const struct playback *playback, struct finding *finding)
{
    const struct request *request = playback->shadow.request;
    if (!request || request->kind != REQUEST_ALLOC || last_event(playback, EVENT_SBRK, 0))
        return false;
    for (size_t i = 0; i < playback->earlier.count; i++) {
        const struct heap_block *was = &playback->earlier.blocks[i];
        finding->event = is_taken(playback, was) ? choice_of(playback, was) : NULL;
        if (finding->event && was->owner.size && !was->is_free)
            return saw(finding, "takes the block that live block %" PRId32 " is in", was->owner.id);
        if (finding->event && was->is_free && is_too_small(playback, was))
            return saw(finding,
                       "takes a free block of %zu bytes, with its tags, for a request of %zu",
                       was->size, request->size);
    }
    return false;
}

static void blame_search(struct playback *playback, const struct finding *finding)
{
    blame(playback, finding->event, LEVEL_STRONG);
    blame(playback, function_start(playback, finding->event), LEVEL_GOOD);
    blame_rest(playback, finding->event, LEVEL_WEAK);
}

/* ---- A free block needs room for its links ---- */

static bool has_no_room_for_links(const struct playback *playback, struct finding *finding)
{
    const struct layout *layout = &playback->layout;
    for (size_t i = 0; i < playback->walk.count; i++) {
        const struct heap_block *block = finding->block = &playback->walk.blocks[i];
        const uint64_t end =
            has_footer(layout, block->size, true) ? block->footer : block->header + block->size;
        for (size_t link = 0; block->is_free && link < layout->link_count; link++) {
            const uint64_t word = block->address + layout->link_offsets[link];
            const struct event *write = finding->event =
                word + layout->link_size > end
                    ? fresh_writer(playback, word + layout->link_size - 1)
                    : NULL;
            const bool is_link =
                write && write > block->writer && write->address == word &&
                (!write->value || in_heap(&playback->shadow, write->value + layout->link_base));
            if (is_link)
                return saw(finding,
                           "writes a link into a free block of %zu bytes, which has no room for it",
                           block->size);
        }
    }
    return false;
}

/* The line that first made a block so small, and the test that allowed it. */
static void blame_small_block(struct playback *playback, const struct finding *finding)
{
    const struct heap_block *block = finding->block;
    const struct event *maker = playback->shadow.init;
    while (maker < block->writer &&
           !(maker->kind == EVENT_WRITE && maker->address == block->header &&
             size_in_tag(&playback->layout, maker->value) == block->size))
        maker++;
    blame_value(playback, maker, block->size, LEVEL_STRONG);
    if (tag_says_free(&playback->layout, maker->value))
        blame_test(playback, maker, LEVEL_STRONG);
    blame(playback, maker, LEVEL_WEAK);
    blame_fully(playback, finding->event, LEVEL_GOOD);
}

/*
 * ---- A footer must match its header ----
 *
 * Many a wrong footer does no harm, so one counts only if it was just written, or will be read. Of
 * the two tags, the one that was written last is likelier to be wrong.
 */

static bool has_bad_footer(const struct playback *playback, const struct heap_block *block)
{
    const struct event *writer = fresh_writer(playback, block->footer);
    if (!has_footer(&playback->layout, block->size, block->is_free) ||
        (!writer && !if_fresh(playback, block->writer)) || footer_agrees(&playback->walk, block))
        return false;
    if (writer && (block->is_free || writer > block->writer))
        return true;
    /* In a call that is cut short, the footer may have been the next thing to write. */
    return !is_cut_short(playback) &&
           (is_used(playback, block->footer) || is_walk_broken(playback));
}

static bool footer_differs(const struct playback *playback, struct finding *finding)
{
    for (size_t i = 0; i < playback->walk.count; i++) {
        const struct heap_block *block = &playback->walk.blocks[i];
        if (!has_bad_footer(playback, block))
            continue;
        const struct event *footer = fresh_writer(playback, block->footer);
        const bool is_footer_later = footer && footer > block->writer;
        finding->event = is_footer_later ? footer : block->writer;
        finding->other = is_footer_later ? if_fresh(playback, block->writer) : footer;
        return saw(finding, "leaves a block of %zu bytes whose footer does not match its header",
                   block->size);
    }
    return false;
}

static void blame_two_writes(struct playback *playback, const struct finding *finding)
{
    blame_fully(playback, finding->event, LEVEL_STRONG);
    blame_fully(playback, finding->other, LEVEL_GOOD);
}

/* ---- Each live payload needs an allocated block of its own, with room for it ---- */

/* Finds a payload that is new, or whose block this call has changed, and that `is_wrong`. */
static const struct payload *find_payload(const struct playback *playback, struct finding *finding,
                                          bool (*is_wrong)(const struct playback *playback,
                                                           const struct heap_block *block,
                                                           const struct payload *payload))
{
    const struct shadow *shadow = &playback->shadow;
    for (size_t i = 0; i < shadow->execution->trace->slot_count; i++) {
        const struct payload *payload = &shadow->live[i];
        const struct heap_block *block =
            payload->size ? block_around(&playback->walk, payload->address) : NULL;
        if (!block)
            continue;
        finding->block = block;
        finding->event = if_fresh(playback, block->writer);
        finding->address = payload->address == shadow->returned.address ? payload->address : 0;
        if ((finding->event || finding->address) && is_wrong(playback, block, payload))
            return payload;
    }
    return NULL;
}

static bool is_in_free_block(const struct playback *playback, const struct heap_block *block,
                             const struct payload *payload)
{
    (void)playback;
    return block->is_free && block->address == payload->address;
}

static bool lacks_room(const struct playback *playback, const struct heap_block *block,
                       const struct payload *payload)
{
    return block->address == payload->address &&
           payload->size + tag_bytes(&playback->layout) > block->size;
}

/*
 * A new block must be marked as allocated. If it is not, a function that runs last, and whose
 * result is not stored, should have done that.
 */
static bool calls_idle_function(const struct playback *playback, struct finding *finding)
{
    if (!find_payload(playback, finding, is_in_free_block) || !finding->address)
        return false;
    const struct event *end = playback->shadow.next;
    finding->event = NULL;
    for (const struct event *event = end - 1;
         event > playback->shadow.call &&
         !(event->kind <= EVENT_FILL && in_heap(&playback->shadow, event->address));
         event--) {
        const struct event *after = event + 1;
        while (after < end && after->frame > event->frame)
            after++;
        if (event->kind == EVENT_ENTER && event->frame && after < end && after->kind != EVENT_LOCAL)
            finding->event = event;
    }
    return finding->event &&
           saw(finding,
               "calls %s, which does not read or write the heap, and returns a block that is "
               "still marked as free",
               listing_line(playback->listing, finding->event->code)->function);
}

static void blame_idle_function(struct playback *playback, const struct finding *finding)
{
    blame_body(playback, finding->event, LEVEL_STRONG);
    blame(playback, finding->event, LEVEL_GOOD);
}

/* A block must hold its payload and its tags. */
static bool gives_too_small_block(const struct playback *playback, struct finding *finding)
{
    const struct payload *payload = find_payload(playback, finding, lacks_room);
    return payload &&
           saw(finding, "gives a block of %zu bytes, with %zu bytes of tags, to a request for %zu",
               finding->block->size, tag_bytes(&playback->layout), payload->size);
}

static void blame_block_size(struct playback *playback, const struct finding *finding)
{
    const struct heap_block *block = finding->block;
    blame_value(playback, finding->event, block->size, LEVEL_STRONG);
    blame_fully(playback, finding->event, LEVEL_STRONG);
    if (!finding->event) /* The block was taken as it was. */
        blame_fully(playback, last_event(playback, EVENT_READ, block->header), LEVEL_GOOD);
}

/* ---- The sizes in the headers must lead to the top of the heap ---- */

static bool breaks_walk(const struct playback *playback, struct finding *finding)
{
    const struct walk *walk = &playback->walk;
    if (!walk->count || !is_walk_broken(playback))
        return false;
    const uint64_t end = end_of_walk(playback),
                   size = size_in_tag(walk->layout, tag_of(walk, walk->end));
    const size_t rest = (size_t)(playback->shadow.top - end);
    finding->block = &walk->blocks[walk->count - 1];
    finding->event = fresh_writer(playback, end);
    finding->other = if_fresh(playback, finding->block->writer);
    if (!finding->event && !finding->other && !last_event(playback, EVENT_SBRK, 0))
        return false;
    if (!rest)
        return saw(finding,
                   "leaves a block of %zu bytes that reaches the top of the heap, with no epilogue "
                   "after it",
                   finding->block->size);
    if (!shadow_writer(&playback->shadow, end))
        return saw(finding, "leaves a block of %zu bytes with no tag after it, at heap offset %zu",
                   finding->block->size, heap_offset(playback, end));
    return saw(finding,
               "leaves a word that gives the size %" PRIu64 " after a block of %zu bytes, and the "
               "top of the heap is %zu bytes above that word",
               size, finding->block->size, rest);
}

static void blame_broken_walk(struct playback *playback, const struct finding *finding)
{
    const struct event *header = finding->event, *header_before = finding->other;
    blame_fully(playback, header ? header : header_before, LEVEL_STRONG);
    blame_fully(playback, last_event(playback, EVENT_SBRK, 0), LEVEL_GOOD);
    if (header)
        blame_fully(playback, header_before, LEVEL_WEAK);
    else
        blame_rest(playback, header_before, LEVEL_GOOD); /* A write may be missing there. */
}

/* ---- Bit 1 of a header, or of the epilogue, must say if the block before is allocated ---- */

static bool has_wrong_prev_flag(const struct playback *playback, struct finding *finding)
{
    const struct layout *layout = &playback->layout;
    if (!layout->has_prev_flag || is_cut_short(playback))
        return false;
    for (size_t i = 1; i < playback->walk.count; i++) {
        const struct heap_block *before = &playback->walk.blocks[i];
        const uint64_t header = before->header + before->size;
        const bool says_free = !(shadow_value(&playback->shadow, header, layout->tag_size) & 2);
        const struct event *writer = fresh_writer(playback, header),
                           *writer_before = if_fresh(playback, before->writer);
        finding->event = writer ? writer : writer_before;
        finding->other = writer ? writer_before : NULL;
        if (says_free != before->is_free && finding->event &&
            shadow_writer(&playback->shadow, header) && is_used(playback, header))
            return saw(finding,
                       "leaves a header whose previous-allocated bit is %s, after %s block",
                       says_free ? "clear" : "set", says_free ? "an allocated" : "a free");
    }
    return false;
}

const struct rule tag_rules[] = {
    {takes_wrong_block, blame_search, false},
    {has_no_room_for_links, blame_small_block, true},
    {footer_differs, blame_two_writes, true},
    {calls_idle_function, blame_idle_function, false},
    {gives_too_small_block, blame_block_size, true},
    {breaks_walk, blame_broken_walk, false},
    {has_wrong_prev_flag, blame_two_writes, false},
    {0},
};
