/*
 * learn.c - Tries each usual shape of header against a log, and keeps the one that explains most of
 * its calls. A wrong layout would make every sentence about the heap false, so each part of it must
 * be shown by the log. The allocator may have a bug, so all is decided by votes.
 */
#include "driver/watch/learn.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/util.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/learn_links.h"
#include "driver/watch/shadow.h"
#include "driver/watch/votes.h"
#include "driver/watch/walk.h"

#define FIRST_BLOCK_REACH 2048 /* Tables of list heads may come before it. */

/*
 * In a run that fails, the bug may have damaged the heap long before. So only the first calls count
 * as right, and not the few just before the failure.
 */
#define EARLY_CALLS 9
#define CALLS_IN_DOUBT 2

/* ---- Headers ---- */

static size_t owned_blocks(const struct walk *walk)
{
    size_t owned = 0;
    for (size_t i = 0; i < walk->count; i++)
        owned += walk->blocks[i].owner.size > 0;
    return owned;
}

/*
 * A layout explains a heap if its blocks fill the heap, and hold every live payload. A payload may
 * lie deep inside a block, as in a slab, but not all may. With no payload, only an epilogue in its
 * exact place shows that the sizes were read rightly.
 */
static bool explains_heap(const struct walk *walk)
{
    size_t live = 0;
    for (size_t i = 0; i < walk->shadow->execution->trace->slot_count; i++) {
        const struct payload *payload = &walk->shadow->live[i];
        if (payload->size && !block_around(walk, payload->address))
            return false;
        live += payload->size > 0;
    }
    return walk->count &&
           (live ? walk_reaches_top(walk) && owned_blocks(walk) : walk->has_epilogue);
}

struct candidate {
    struct layout layout;
    struct walk walk;
    struct votes explains; /* the calls that count as right */
    size_t score;
};

/* Walks the heap. Until the first block is known, tries each word that was written as a tag. */
static bool walk_and_explain(struct candidate *candidate)
{
    struct layout *layout = &candidate->layout;
    struct walk *walk = &candidate->walk;
    const struct shadow *shadow = walk->shadow;
    if (layout->first) {
        walk_heap(walk);
        return explains_heap(walk);
    }
    for (uint64_t at = shadow->heap; at < shadow->heap + FIRST_BLOCK_REACH && at < shadow->top;
         at += 4) {
        const struct event *writer = shadow_writer(shadow, at);
        if (!writer || writer->kind != EVENT_WRITE || writer->address != at ||
            writer->size != layout->tag_size)
            continue;
        layout->first = at + layout->tag_offset;
        walk_heap(walk);
        if (explains_heap(walk))
            return true;
    }
    layout->first = 0;
    return false;
}

static void vote_on_headers(struct candidate *candidate, size_t call)
{
    const struct walk *walk = &candidate->walk;
    const struct shadow *shadow = walk->shadow;
    const bool explains = walk_and_explain(candidate);
    if (explains)
        candidate->score += 1 + walk->has_epilogue + owned_blocks(walk);
    const bool is_right =
        !shadow->execution->outcome.fault || (call < EARLY_CALLS && shadow->next < shadow->end);
    if (is_right && (explains || shadow->request))
        vote(&candidate->explains, explains);
}

static struct layout learn_headers(const struct execution *execution)
{
    /* The textbook's shape comes first, and wins a tie. */
    static const struct {
        size_t tag_size, tag_offset, size_bias;
    } shapes[] = {{4, 4, 0}, {8, 8, 0}, {4, 8, 0}, {8, 16, 0}, {4, 12, 0},
                  {4, 4, 8}, {4, 8, 8}, {8, 8, 8}, {8, 8, 16}};
    struct shadow shadow = shadow_new(execution);
    struct candidate candidates[COUNT_OF(shapes)], *best = candidates;
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        candidates[i] = (struct candidate){.layout = {.tag_size = shapes[i].tag_size,
                                                      .tag_offset = shapes[i].tag_offset,
                                                      .size_bias = shapes[i].size_bias},
                                           .walk = {&shadow, .layout = &candidates[i].layout}};
    for (size_t call = 0; shadow_finish_call(&shadow); call++)
        for (size_t i = 0; i < COUNT_OF(shapes); i++)
            vote_on_headers(&candidates[i], call);
    shadow_free(&shadow);
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        if (candidates[i].score > best->score)
            best = &candidates[i];
        walk_free(&candidates[i].walk);
    }
    const struct votes votes = best->explains;
    best->layout.has_tags = execution->outcome.fault
                                ? mostly(votes) || (votes.yes && votes.no <= CALLS_IN_DOUBT)
                                : nearly_always(votes);
    return best->layout.has_tags ? best->layout : (struct layout){0};
}

/* ---- Flags and footers ---- */

/* For the blocks that hold a live payload, or for the others. */
struct block_votes {
    struct votes has_bit_0, has_footer, is_written_twice;
    struct votes has_bit_1; /* after a block that has bit 0 */
};

struct tag_votes {
    struct block_votes owned, unowned;
    struct votes has_bit_1_after_free, has_epilogue, epilogue_has_bit_0;
    bool has_any_footer; /* if only in the prologue */
};

/*
 * Does the write before or after the header's have the same value, and lie below `limit`? Then it
 * is meant as a footer, even if it is in the wrong place.
 */
static bool is_written_twice(const struct shadow *shadow, const struct event *header,
                             uint64_t limit)
{
    for (int step = -1; step <= 1; step += 2) {
        const struct event *other = header + step;
        while (other < shadow->next && other->kind != EVENT_WRITE && other->kind < EVENT_CALL)
            other += step;
        if (other < shadow->next && other->kind == EVENT_WRITE && other->value == header->value &&
            other->address != header->address && other->address < limit)
            return true;
    }
    return false;
}

static void vote_on_block(struct tag_votes *all, const struct walk *walk,
                          const struct heap_block *block)
{
    const bool is_first = block == walk->blocks;
    const bool has_footer = block->size > walk->layout->tag_size && footer_agrees(walk, block);
    all->has_any_footer |= has_footer;
    if (is_first && !block->owner.size && block->tag & 1)
        return; /* It is a prologue, and may be unlike the others. */
    struct block_votes *votes = block->owner.size ? &all->owned : &all->unowned;
    vote(&votes->has_bit_0, block->tag & 1);
    vote(&votes->has_footer, has_footer);
    /* In a design with no footers, the next header may hold this block's size. */
    const uint64_t limit = all->has_any_footer ? UINT64_MAX : block->header + block->size;
    vote(&votes->is_written_twice, is_written_twice(walk->shadow, block->writer, limit));
    if (!is_first)
        vote(block[-1].tag & 1 ? &votes->has_bit_1 : &all->has_bit_1_after_free, block->tag & 2);
}

static struct tag_votes vote_on_tags(const struct layout *layout, const struct execution *execution)
{
    struct shadow shadow = shadow_new(execution);
    struct walk walk = {&shadow, .layout = layout};
    struct tag_votes votes = {0};
    while (shadow_finish_call(&shadow)) {
        walk_heap(&walk);
        if (!explains_heap(&walk))
            continue;
        for (size_t i = 0; i < walk.count; i++)
            vote_on_block(&votes, &walk, &walk.blocks[i]);
        vote(&votes.has_epilogue, walk.has_epilogue);
        if (walk.has_epilogue)
            vote(&votes.epilogue_has_bit_0, tag_of(&walk, walk.end) & 1);
    }
    walk_free(&walk);
    shadow_free(&shadow);
    return votes;
}

static void learn_tags(struct layout *layout, const struct execution *execution)
{
    const struct tag_votes votes = vote_on_tags(layout, execution);
    const struct block_votes *owned = &votes.owned, *unowned = &votes.unowned;

    /* In a run that fails, what the allocator meant to do counts too. */
    const bool fails = execution->outcome.fault;
    layout->has_epilogue = mostly(votes.has_epilogue);
    const bool marks_allocated =
        unowned->has_bit_0.no &&
        (fails ? mostly(owned->has_bit_0) || votes.epilogue_has_bit_0.yes : !owned->has_bit_0.no);
    layout->flag_is_free = !marks_allocated && owned->has_bit_0.no && !owned->has_bit_0.yes &&
                           mostly(unowned->has_bit_0);
    layout->has_flag = marks_allocated || layout->flag_is_free;

    layout->has_allocated_footers =
        mostly(owned->has_footer) || (fails && mostly(owned->is_written_twice));
    layout->has_free_footers =
        mostly(unowned->has_footer) || (fails && mostly(unowned->is_written_twice));

    /* Bit 1 has other uses, such as a colour in a tree, or "the block before is free". */
    const struct votes after_free = votes.has_bit_1_after_free;
    layout->has_prev_flag =
        marks_allocated && !mostly(after_free) &&
        (nearly_always(owned->has_bit_1) ||
         (fails && !layout->has_allocated_footers && nearly_always(unowned->has_bit_1)));
}

struct layout learn_layout(const struct execution *execution)
{
    struct layout layout = learn_headers(execution);
    if (layout.has_tags)
        learn_tags(&layout, execution);
    if (layout.has_flag)
        learn_links(&layout, execution);
    return layout;
}
