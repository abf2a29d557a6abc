/*
 * learn.c - Tries each usual shape of header against the first calls of a log, and keeps the one
 * that explains most. The allocator may be broken from its first call, so all is decided by votes.
 */
#include "driver/watch/learn.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/util.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/lists.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

#define CALLS_STUDIED 64
#define FIRST_BLOCK_REACH 2048 /* Tables of list heads may come before it. */
#define LINK_REACH 24

/* ---- Headers ---- */

static bool is_tag_write(const struct walk *walk, uint64_t header)
{
    const struct event *writer = shadow_writer(walk->shadow, header);
    return writer && writer->kind == EVENT_WRITE && writer->address == header &&
           writer->size == walk->layout->tag_size;
}

/* Is the walk whole? It must find every live payload, and if there is none, the epilogue. */
static bool walk_is_whole(const struct walk *walk)
{
    size_t live = 0, owned = 0;
    for (size_t i = 0; i < walk->shadow->execution->trace->slot_count; i++)
        live += walk->shadow->live[i].size > 0;
    for (size_t i = 0; i < walk->count; i++)
        owned += walk->blocks[i].owner.size > 0;
    return walk->count && owned == live && (live || walk->has_epilogue);
}

struct candidate {
    struct layout layout;
    struct walk walk;
    size_t votes;
    bool is_first_sure;
};

/*
 * Sets the layout's first block: the lowest from which the walk is whole, or else the lowest that
 * looks like a block.
 */
static void find_first(struct candidate *candidate)
{
    struct layout *layout = &candidate->layout;
    struct walk *walk = &candidate->walk;
    const uint64_t heap = walk->shadow->heap, known = layout->first;
    uint64_t fallback = 0;
    for (uint64_t at = heap;
         at < heap + FIRST_BLOCK_REACH && in_heap(walk->shadow, at) && !candidate->is_first_sure;
         at += 4) {
        if (!is_tag_write(walk, at))
            continue;
        layout->first = at + layout->tag_offset;
        walk_heap(walk);
        candidate->is_first_sure = walk_is_whole(walk);
        if (!fallback && walk->count &&
            (walk->blocks->owner.size || footer_agrees(walk, walk->blocks)))
            fallback = layout->first;
    }
    candidate->votes += candidate->is_first_sure || fallback;
    if (!candidate->is_first_sure)
        layout->first = known ? known : fallback;
}

static void vote_on_header(struct candidate *candidate)
{
    struct walk *walk = &candidate->walk;
    const struct payload *payload = &walk->shadow->returned;
    if (candidate->is_first_sure)
        walk_heap(walk);
    else
        find_first(candidate);
    /*
     * With one live block, a wrong bias can seem to work. Only the right one reaches the epilogue.
     */
    if (candidate->is_first_sure && walk_is_whole(walk))
        candidate->votes += walk->has_epilogue ? 8 : walk->layout->size_bias ? 1 : 2;
    if (payload->size && is_tag_write(walk, header_address(walk->layout, payload->address)))
        candidate->votes += 2;
}

static struct layout learn_headers(const struct execution *execution)
{
    /* The textbook's shape comes first, and wins a tie. */
    static const struct {
        size_t tag_size, tag_offset, size_bias;
    } shapes[] = {{4, 4, 0}, {8, 8, 0}, {4, 8, 0}, {8, 16, 0}, {4, 4, 8}, {8, 8, 8}, {8, 8, 16}};
    struct shadow shadow = shadow_new(execution);
    struct candidate candidates[COUNT_OF(shapes)], *best = candidates;
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        candidates[i] = (struct candidate){.layout = {.tag_size = shapes[i].tag_size,
                                                      .tag_offset = shapes[i].tag_offset,
                                                      .size_bias = shapes[i].size_bias},
                                           .walk = {&shadow, .layout = &candidates[i].layout}};
    for (size_t calls = 0; calls < CALLS_STUDIED && shadow_finish_call(&shadow); calls++)
        for (size_t i = 0; i < COUNT_OF(shapes); i++)
            vote_on_header(&candidates[i]);
    shadow_free(&shadow);
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        struct candidate *each = &candidates[i];
        if (each->layout.first && (each->votes > best->votes || !best->layout.first))
            best = each;
        walk_free(&each->walk);
    }
    best->layout.has_tags = best->layout.first != 0;
    return best->layout;
}

/* ---- Flags, footers and links ---- */

#define BASE_COUNT 4

struct votes {
    size_t owned[2], unowned[2]; /* blocks, by bit 0 of their tags */
    size_t calls, whole_calls;
    bool saw_epilogue, saw_first_block;    /* the second in mm_init */
    size_t after_owned[2];                 /* by bit 1 */
    size_t link_at[9][LINK_REACH / 4 + 1]; /* by size, and by offset over 4 */
    size_t link_size[9], link_base[BASE_COUNT];
};

/* A link points to a payload or a header, or is an offset from the heap's start or first block. */
static uint64_t base_number(const struct walk *walk, size_t number)
{
    const uint64_t bases[BASE_COUNT] = {0, walk->layout->tag_offset, walk->shadow->heap,
                                        walk->layout->first};
    return bases[number];
}

/* The block whose links `event` may touch, if that was free in `walk`. */
static const struct heap_block *link_holder(const struct walk *walk, const struct event *event)
{
    const struct heap_block *block =
        event->kind <= EVENT_WRITE && event->size >= 4 ? block_around(walk, event->address) : NULL;
    if (!block || block->owner.size || (block->tag & 1 && block->address == walk->layout->first))
        return NULL;
    const uint64_t offset = event->address - block->address;
    return offset <= LINK_REACH && offset % 4 == 0 ? block : NULL;
}

static void vote_on_link_write(struct votes *votes, const struct walk *walk,
                               const struct event *write)
{
    const struct shadow *shadow = walk->shadow;
    const struct layout *layout = walk->layout;
    const struct heap_block *block = link_holder(walk, write);
    if (!block) {
        /* A list head says what links count from. */
        const struct heap_block *holder = block_around(walk, write->address);
        const bool is_head =
            holder ? holder->address == layout->first && holder->tag & 1 &&
                         write->address >= holder->address && write->address < holder->footer
                   : write->address < header_address(layout, layout->first) - layout->tag_size ||
                         !in_heap(shadow, write->address);
        for (size_t i = 0; is_head && write->value && i < BASE_COUNT - 1; i++) {
            const struct heap_block *target = block_at(walk, write->value + base_number(walk, i));
            votes->link_base[i] += target && !target->owner.size && !(target->tag & 1);
        }
        return;
    }
    const size_t offset = (size_t)(write->address - block->address);
    bool is_link = !write->value ||
                   (in_heap(shadow, write->value) && write->value > shadow->top - shadow->heap);
    for (size_t i = 0; write->value && i < BASE_COUNT; i++) {
        const struct heap_block *target = block_at(walk, write->value + base_number(walk, i));
        const bool is_target = target && !target->owner.size && (i < 2 || offset < 8);
        votes->link_base[i] += is_target;
        is_link |= is_target;
    }
    votes->link_at[write->size][offset / 4] += is_link;
    votes->link_size[write->size] += is_link;
}

/*
 * A read also shows where a link is, even if it is never written. `walk` is from before the call.
 */
static void vote_on_link_read(struct votes *votes, const struct walk *walk,
                              const struct event *read)
{
    const struct shadow *shadow = walk->shadow;
    const struct heap_block *block = link_holder(walk, read);
    const struct event *writer = shadow_writer(shadow, read->address);
    const bool is_new_tag = writer && writer > shadow->call && writer < read && writer->value &&
                            !in_heap(shadow, writer->value);
    if (block && !is_new_tag && read->address != block->footer &&
        (read->address == block->address || read->address == block->address + read->size)) {
        votes->link_at[read->size][(read->address - block->address) / 4]++;
        votes->link_size[read->size]++;
    }
}

/*
 * Is the same tag written again right after the header? Then it is meant as a footer, even if it is
 * in the wrong place.
 */
static bool is_written_twice(const struct shadow *shadow, const struct event *header)
{
    const struct event *next = header + 1;
    while (next < shadow->next && next->kind != EVENT_WRITE && next->kind != EVENT_RETURN)
        next++;
    return next < shadow->next && next->kind == EVENT_WRITE && next->value == header->value &&
           next->address != header->address;
}

static void vote_on_blocks(struct votes *votes, const struct walk *walk, struct layout *layout)
{
    const struct shadow *shadow = walk->shadow;
    for (size_t i = 0; i < walk->count; i++) {
        const struct heap_block *block = &walk->blocks[i];
        size_t *by_flag = block->owner.size ? votes->owned : votes->unowned;
        by_flag[block->tag & 1]++;
        if (block > walk->blocks && block[-1].owner.size)
            votes->after_owned[block->tag >> 1 & 1]++;
        layout->has_prev_flag |= !shadow->request && block->tag & 2;
        layout->has_third_flag |= (block->tag & 6) == 6;
        layout->has_footers |= is_written_twice(shadow, block->writer);
        layout->has_footers |=
            block->size > layout->tag_size &&
            shadow_value(shadow, block->footer, layout->tag_size) >> 3 == block->tag >> 3;
    }
    votes->calls++;
    votes->whole_calls += walk_is_whole(walk) || !shadow->request;
    votes->saw_epilogue |= walk->has_epilogue;
    votes->saw_first_block |= !shadow->request && walk->has_epilogue;
    if (walk->has_epilogue) {
        layout->has_flag |= tag_of(walk, walk->end) & 1;
        layout->has_prev_flag |= !shadow->request && tag_of(walk, walk->end) & 2;
    }
}

static void count_votes(const struct votes *votes, const struct walk *walk, struct layout *layout)
{
    layout->flag_is_free = !layout->has_flag && votes->owned[0] && !votes->owned[1] &&
                           votes->unowned[1] > votes->unowned[0];
    layout->has_flag |= votes->owned[1] || votes->unowned[1];
    layout->has_prev_flag |=
        !votes->saw_first_block && votes->after_owned[1] > votes->after_owned[0];

    /*
     * An allocator with only a size before each block can seem to have tags, so ask for more
     * evidence.
     */
    const bool always_held =
        votes->whole_calls + 1 >= votes->calls && !(votes->owned[0] && votes->owned[1]);
    layout->has_tags &= votes->saw_epilogue || layout->has_footers || always_held;

    layout->has_third_flag &= layout->has_prev_flag;

    layout->link_size = votes->link_size[4] > votes->link_size[8] ? 4 : 8;
    const size_t *link_at = votes->link_at[layout->link_size];
    size_t most = 0, base = 0;
    for (size_t i = 0; i < COUNT_OF(votes->link_at[0]); i++)
        most = link_at[i] > most ? link_at[i] : most;
    /* An old tag inside a coalesced block may look like a link, but seldom. */
    for (size_t i = 0; i < COUNT_OF(votes->link_at[0]) && layout->link_count < MAX_LINKS; i++)
        if (link_at[i] && 8 * link_at[i] >= most && (layout->link_count || i < 3))
            layout->link_offsets[layout->link_count++] = 4 * i;
    for (size_t i = 0; i < BASE_COUNT; i++)
        if (votes->link_base[i] > votes->link_base[base])
            base = i;
    const bool is_too_small =
        layout->link_size == 4 && walk->shadow->heap > UINT32_MAX && !votes->link_base[base];
    layout->link_base = base_number(walk, base);
    if (is_too_small)
        layout->link_count = 0; /* The links are offsets, from an unknown base. */
}

/*
 * Decides if the free blocks form trees or rings. Most must look so, since a bug can make a few
 * look so too.
 */
static void learn_shapes(const struct execution *execution, struct layout *layout)
{
    size_t forks = 0, chains = 0, rings = 0, ends = 0;
    struct shadow shadow = shadow_new(execution);
    struct walk walk = {&shadow, .layout = layout};
    for (size_t calls = 0; calls < CALLS_STUDIED && shadow_finish_call(&shadow); calls++) {
        walk_heap(&walk);
        for (size_t i = 0; i < walk.count; i++) {
            const struct heap_block *block = &walk.blocks[i];
            if (!block->is_free)
                continue;
            const size_t last = layout->link_count > 1;
            const struct heap_block *left = linked_block(&walk, block, 0),
                                    *right = linked_block(&walk, block, last);
            rings += left == block && right == block;
            ends += !left || !right;
            if (left && right && left != right) {
                const bool leads_back = linked_block(&walk, left, last) == block ||
                                        linked_block(&walk, right, 0) == block;
                chains += leads_back;
                forks += !leads_back;
            }
        }
    }
    walk_free(&walk);
    shadow_free(&shadow);
    layout->has_trees = forks > chains;
    layout->has_rings = rings && !ends;
}

struct layout learn_layout(const struct execution *execution)
{
    struct layout layout = learn_headers(execution);
    struct shadow shadow = shadow_new(execution);
    struct walk walk = {&shadow, .layout = &layout};
    struct votes votes = {0};
    for (size_t calls = 0;
         layout.has_tags && calls < 4 * CALLS_STUDIED && shadow_finish_call(&shadow); calls++) {
        for (const struct event *event = shadow.call; shadow.request && event < shadow.next;
             event++)
            if (event->kind == EVENT_READ)
                vote_on_link_read(&votes, &walk, event);
        walk_heap(&walk);
        vote_on_blocks(&votes, &walk, &layout);
        for (const struct event *event = shadow.call; event < shadow.next; event++)
            if (event->kind == EVENT_WRITE)
                vote_on_link_write(&votes, &walk, event);
    }
    count_votes(&votes, &walk, &layout);
    if (!layout.link_count)
        layout.link_size = layout.link_base ? layout.link_size : shadow.heap > UINT32_MAX ? 8 : 4;
    walk_free(&walk);
    shadow_free(&shadow);
    if (layout.has_tags && layout.link_count)
        learn_shapes(execution, &layout);
    return layout;
}
