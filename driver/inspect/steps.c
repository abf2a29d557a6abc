/* steps.c - Pictures of the heap between requests: the blocks, their tags and their links. */
#include "driver/inspect/steps.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/lists.h"
#include "driver/watch/shadow.h"
#include "driver/watch/study.h"
#include "driver/watch/walk.h"

static size_t link_picture(const struct walk *walk, uint64_t word)
{
    const struct shadow *shadow = walk->shadow;
    const uint64_t target = link_target(walk, word);
    if (!shadow_writer(shadow, word))
        return UNSET_LINK;
    return !target                   ? NO_LINK
           : in_heap(shadow, target) ? (size_t)(target - shadow->heap)
                                     : WILD_LINK;
}

static struct pictured_block block_picture(const struct walk *walk, const struct heap_block *block)
{
    const struct layout *layout = walk->layout;
    const bool is_prologue = block->address == layout->first && is_ownerless(block);
    struct pictured_block picture = {
        .offset = (size_t)(block->address - walk->shadow->heap),
        .size = block->size,
        .tag = block->tag,
        .is_free = block->is_free,
        .has_bad_footer = has_footer(layout, block->size, block->is_free) && !is_prologue &&
                          !footer_agrees(walk, block),
        .id = block->owner.id,
        .payload = block->owner.size,
    };
    picture.link_count = block->is_free ? links_in(layout, block->size) : 0;
    for (size_t i = 0; i < picture.link_count; i++)
        picture.links[i] = link_picture(walk, block->address + layout->link_offsets[i]);
    return picture;
}

static int by_offset(const void *a, const void *b)
{
    const struct pictured_block *left = a, *right = b;
    return COMPARE(left->offset, right->offset);
}

static bool is_same_block(const struct pictured_block *a, const struct pictured_block *b)
{
    return a->size == b->size && a->tag == b->tag && a->has_bad_footer == b->has_bad_footer &&
           a->id == b->id && a->payload == b->payload &&
           memcmp(a->links, b->links, sizeof a->links) == 0;
}

static struct picture take_picture(struct walk *walk, const struct steps *steps)
{
    const struct shadow *shadow = walk->shadow;
    const size_t slot_count = shadow->execution->trace->slot_count;
    struct picture picture = {.request = shadow->request,
                              .is_unfinished = shadow->next[-1].kind != EVENT_RETURN,
                              .heap_bytes = (size_t)(shadow->top - shadow->heap)};
    if (steps->layout.has_tags) {
        walk_heap(walk);
        picture.end = (size_t)(walk->end - shadow->heap);
        picture.has_epilogue = steps->layout.has_epilogue && walk->has_epilogue;
        picture.lacks_header =
            steps->layout.has_epilogue ? !walk->has_epilogue : !walk_reaches_top(walk);
    }
    picture.blocks = new_array(walk->count + slot_count, sizeof *picture.blocks);
    for (size_t i = 0; i < walk->count; i++)
        picture.blocks[picture.count++] = block_picture(walk, &walk->blocks[i]);
    for (size_t i = 0; i < slot_count; i++) {
        const struct payload *live = &shadow->live[i];
        if (live->size && in_heap(shadow, live->address) && !block_at(walk, live->address))
            picture.blocks[picture.count++] =
                (struct pictured_block){.offset = (size_t)(live->address - shadow->heap),
                                        .id = live->id,
                                        .payload = live->size};
    }
    qsort(picture.blocks, picture.count, sizeof *picture.blocks, by_offset);

    const struct picture *before = steps->count ? &steps->pictures[steps->count - 1] : NULL;
    for (size_t i = 0; i < picture.count; i++) {
        struct pictured_block *block = &picture.blocks[i];
        const struct pictured_block *was =
            before ? bsearch(block, before->blocks, before->count, sizeof *block, by_offset) : NULL;
        block->has_changed = !was || !is_same_block(block, was);
    }
    return picture;
}

struct steps steps_take(const struct result *result, const struct steps_wanted *wanted)
{
    struct steps steps = {0};
    struct execution execution;
    struct trace trace = *result->trace;
    const size_t needed = larger(wanted->also[0], wanted->also[1]) + 1;
    trace.count = smaller(trace.count, larger(needed, wanted->first_requests));
    if (result->run.setting.sparse ||
        !execution_record(&execution, result, &trace, PASS_FIRST_CHECK, LOG_WRITES))
        return steps;

    struct shadow shadow = shadow_new(&execution);
    struct walk walk = {&shadow, .layout = &steps.layout};
    steps.layout = study_layout(result, shadow.heap);
    steps.is_cut_short = trace.count < result->trace->count && !execution.outcome.fault;
    for (size_t blocks = 0; shadow_finish_call(&shadow) && blocks <= wanted->most_blocks;) {
        const size_t index = shadow.request ? (size_t)(shadow.request - trace.requests) : 0;
        if (index >= wanted->first_requests && index != wanted->also[0] && index != wanted->also[1])
            continue;
        const struct picture picture = take_picture(&walk, &steps);
        blocks += picture.count;
        APPEND(steps.pictures, steps.count, picture);
    }
    walk_free(&walk);
    shadow_free(&shadow);
    execution_free(&execution);
    return steps;
}

void steps_free(struct steps *steps)
{
    for (size_t i = 0; i < steps->count; i++)
        free(steps->pictures[i].blocks);
    free(steps->pictures);
}
