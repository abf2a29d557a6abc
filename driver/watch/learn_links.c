/*
 * learn_links.c - Guesses that the links are the words of free blocks that hold addresses. The
 * guess stands only if those links lead from the list heads to the free blocks.
 */
#include "driver/watch/learn_links.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/util.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/lists.h"
#include "driver/watch/shadow.h"
#include "driver/watch/votes.h"
#include "driver/watch/walk.h"

#define LINK_REACH 24
#define BASE_COUNT 4

struct link_votes {
    size_t link_at[9][LINK_REACH / 4 + 1]; /* by size, and by offset over 4 */
    size_t link_size[9], link_base[BASE_COUNT];
    size_t writes;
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

static void vote_on_link_write(struct link_votes *votes, const struct walk *walk,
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
    votes->writes += is_link;
}

/*
 * A read also shows where a link is, even if it is never written. `walk` is from before the call.
 */
static void vote_on_link_read(struct link_votes *votes, const struct walk *walk,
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

static void count_votes(const struct link_votes *votes, const struct walk *walk,
                        struct layout *layout)
{
    size_t most = 0, base = 0;
    for (size_t i = 0; i < BASE_COUNT; i++)
        if (votes->link_base[i] > votes->link_base[base])
            base = i;
    const size_t pointer_size = walk->shadow->heap > UINT32_MAX ? 8 : 4;
    layout->may_have_links = votes->writes;
    layout->link_base = base_number(walk, base);
    layout->link_size = votes->link_size[4] > votes->link_size[8] ? 4 : 8;
    if (!votes->writes || (layout->link_size < pointer_size && !votes->link_base[base])) {
        layout->link_size = pointer_size; /* A rover may still point to a block. */
        return;
    }

    const size_t *link_at = votes->link_at[layout->link_size];
    for (size_t i = 0; i < COUNT_OF(votes->link_at[0]); i++)
        most = larger(most, link_at[i]);
    /* An old tag inside a coalesced block may look like a link, but seldom. */
    for (size_t i = 0; i < COUNT_OF(votes->link_at[0]) && layout->link_count < MAX_LINKS; i++)
        if (link_at[i] && 8 * link_at[i] >= most && (layout->link_count || i < 3))
            layout->link_offsets[layout->link_count++] = 4 * i;
}

static void guess_links(struct layout *layout, const struct execution *execution)
{
    struct shadow shadow = shadow_new(execution);
    struct walk walk = {&shadow, .layout = layout};
    struct link_votes votes = {0};
    while (shadow_finish_call(&shadow)) {
        for (const struct event *event = shadow.call; shadow.request && event < shadow.next;
             event++)
            if (event->kind == EVENT_READ)
                vote_on_link_read(&votes, &walk, event);
        walk_heap(&walk);
        for (const struct event *event = shadow.call; event < shadow.next; event++)
            if (event->kind == EVENT_WRITE)
                vote_on_link_write(&votes, &walk, event);
    }
    count_votes(&votes, &walk, layout);
    walk_free(&walk);
    shadow_free(&shadow);
}

struct list_votes {
    size_t listed, chained; /* blocks that a list leads to, and those of them that lead on */
    struct votes is_listed_when_freed, links_back;
    struct votes is_ring; /* among blocks that have no neighbour on one side, or only themselves */
};

static void vote_on_free_block(struct list_votes *votes, const struct walk *walk,
                               const struct heap_block *block)
{
    const size_t last = walk->layout->link_count > 1;
    const struct heap_block *left = linked_block(walk, block, 0),
                            *right = linked_block(walk, block, last);
    votes->listed += block->listed_by != 0;
    if (block->address == walk->shadow->given.address)
        vote(&votes->is_listed_when_freed, block->listed_by);
    votes->chained += block->listed_by && ((left && left != block) || (right && right != block));
    if (!left || !right || (left == block && right == block))
        vote(&votes->is_ring, left && right);
    if (left && left != block)
        vote(&votes->links_back, linked_block(walk, left, last) == block);
    if (right && right != block)
        vote(&votes->links_back, linked_block(walk, right, 0) == block);
}

static void check_lists(struct layout *layout, const struct execution *execution)
{
    struct shadow shadow = shadow_new(execution);
    struct walk walk = {&shadow, .layout = layout};
    struct list_votes votes = {0};
    while (shadow_finish_call(&shadow)) {
        walk_heap(&walk);
        follow_lists(&walk);
        for (size_t i = 0; i < walk.count; i++)
            if (walk.blocks[i].is_free)
                vote_on_free_block(&votes, &walk, &walk.blocks[i]);
    }

    /* In a run that fails, the bug may be what breaks the lists. */
    const bool passes = !execution->outcome.fault;
    if (passes ? mostly(votes.is_listed_when_freed) && votes.chained : votes.listed > 0) {
        layout->list_count = walk.root_count;
        layout->has_rings = votes.is_ring.yes && !votes.is_ring.no;
        layout->has_back_links = layout->link_count == 2 && (mostly(votes.links_back) || !passes);
    } else {
        layout->link_count = 0;
    }
    walk_free(&walk);
    shadow_free(&shadow);
}

void learn_links(struct layout *layout, const struct execution *execution)
{
    guess_links(layout, execution);
    if (layout->link_count)
        check_lists(layout, execution);
}
