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
#include "driver/cause/playback.h"
#include "driver/input/course.h"
#include "driver/input/trace.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

static bool is_tag(const struct playback *playback, const struct event *write, uint64_t address)
{
    return write->kind == EVENT_WRITE && write->address == address &&
           write->size == playback->layout.tag_size && !in_heap(&playback->shadow, write->value);
}

/*
 * Something that is not a tag was written over a tag. Often it is a link, in a block that is too
 * small for it.
 */
static bool blame_overwrite(struct playback *playback, const struct event *write, const char *part)
{
    const struct heap_block *block =
        block_around(&playback->walk, write->address - playback->layout.tag_offset);
    blame_fully(playback, write, 0.9);
    playback->analysis->suspects_macros = true;
    if (write->kind != EVENT_WRITE || !block || !block->is_free ||
        write->address - block->address > 2 * playback->layout.link_size)
        return observe(playback, "writes %" PRIu32 " bytes over a %s", write->size, part);
    const struct event *maker = playback->shadow.init;
    while (maker < block->writer &&
           !(maker->kind == EVENT_WRITE && in_heap(&playback->shadow, maker->address) &&
             size_in_tag(&playback->layout, maker->value) == block->size))
        maker++;
    blame(playback, maker, 0.6);
    blame_value(playback, maker, block->size, 1);
    blame_test(playback, maker, maker->value & 1 ? 0.5 : 1);
    return observe(playback,
                   "writes a link over a %s: a free block of %zu bytes has no room for it", part,
                   block->size);
}

/*
 * The read of the block's header with which the search chose it: the last before the call changed
 * the heap.
 */
static const struct event *choice_of(const struct playback *playback, uint64_t block)
{
    const struct event *choice = NULL;
    for (const struct event *event = playback->shadow.call; event < playback->shadow.next;
         event++) {
        if (event_writes(event) && in_heap(&playback->shadow, event->address))
            break;
        if (event->kind == EVENT_READ &&
            event->address == header_address(&playback->layout, block) &&
            (!choice || function_start(playback, event) == function_start(playback, choice)))
            choice = event;
    }
    return choice;
}

/* Has malloc taken an existing block that is too small, or is not free? */
static bool check_choice(struct playback *playback, const struct heap_block *was)
{
    const struct shadow *shadow = &playback->shadow;
    const struct layout *layout = &playback->layout;
    const uint64_t tag = tag_of(&playback->walk, was->address);
    const bool is_written = fresh_writer(playback, was->header);
    const bool is_taken = was->address == shadow->returned.address ||
                          (was->is_free && is_written && !tag_says_free(layout, tag));
    if (!is_taken || shadow->request->kind != REQUEST_ALLOC || last_event(playback, EVENT_SBRK, 0))
        return false;
    const bool can_merge =
        was + 1 < playback->earlier.blocks + playback->earlier.count && was[1].is_free;
    const size_t tags =
        layout->tag_offset + (layout->has_footers && !layout->has_prev_flag ? layout->tag_size : 0);
    const bool is_small = was->size < shadow->request->size + tags && !can_merge &&
                          (!is_written || size_in_tag(layout, tag) >= was->size);
    const struct event *choice = choice_of(playback, was->address);
    if (!choice || (!is_small && (was->is_free || !layout->has_flag)))
        return false;
    blame(playback, choice, 1);
    blame_rest(playback, choice, 0.6);
    blame(playback, function_start(playback, choice), 0.7);
    return was->is_free ? observe(playback, "takes a free block of %zu bytes for a request of %zu",
                                  was->size, shadow->request->size)
                        : observe(playback, "takes a block that is marked as allocated");
}

/* The call's last write of the same tag as the block's header, to somewhere else. */
static const struct event *misplaced_twin(const struct playback *playback,
                                          const struct heap_block *block)
{
    for (const struct event *event = playback->shadow.next; --event > playback->shadow.call;)
        if (event->kind == EVENT_WRITE && event->value == block->tag &&
            event->address != block->header)
            return event;
    return NULL;
}

static bool check_footer(struct playback *playback, const struct heap_block *block, bool is_broken)
{
    const struct layout *layout = &playback->layout;
    const uint64_t footer = block->footer;
    const struct event *writer = fresh_writer(playback, footer),
                       *header = if_fresh(playback, block->writer);
    if (!layout->has_footers || (!writer && !header) || footer_agrees(&playback->walk, block) ||
        (block->is_free ? layout->has_third_flag && block->size <= 16 : layout->has_prev_flag))
        return false;
    const struct event *twin = header ? misplaced_twin(playback, block) : NULL;
    const bool was_meant = writer && (block->is_free || writer > block->writer);
    if (!was_meant &&
        !(is_cut_short(playback) ? twin != NULL : is_broken || is_used(playback, footer)))
        return false;
    if (writer && (!is_tag(playback, writer, footer) || (!writer->value && block->is_free)))
        return blame_overwrite(playback, writer, "footer");

    const bool is_misplaced = twin && !(writer && writer > header);
    blame_fully(playback, header, is_misplaced || (writer && writer > header) ? 0.8 : 1);
    blame_fully(playback, is_misplaced ? twin : writer,
                is_misplaced || writer > block->writer ? 1 : 0.7);
    playback->analysis->suspects_macros |= is_misplaced;
    if (is_misplaced)
        return observe(playback,
                       "writes the footer of a %zu-byte block %" PRId64 " bytes from its place",
                       block->size, (int64_t)(twin->address - footer));
    return observe(playback, "leaves a %zu-byte block whose footer does not match its header",
                   block->size);
}

/* The walk has stopped before the top of the heap. */
static bool blame_broken_walk(struct playback *playback)
{
    const struct walk *walk = &playback->walk;
    const uint64_t address = header_address(&playback->layout, walk->end);
    const struct event *writer = fresh_writer(playback, address),
                       *before = walk->count ? walk->blocks[walk->count - 1].writer : NULL;
    if (writer && !is_tag(playback, writer, address))
        return blame_overwrite(playback, writer, "header");
    blame_fully(playback, if_fresh(playback, before), writer ? 0.6 : 0.9);
    blame_fully(playback, writer, 1);
    blame_fully(playback, last_event(playback, EVENT_SBRK, 0), writer ? 0.85 : 0.7);
    if (writer)
        return observe(playback,
                       "writes a header with the size %" PRIu64 ", which does not fit the heap",
                       size_in_tag(&playback->layout, writer->value));
    blame_rest(playback, if_fresh(playback, before), 0.7);
    return (if_fresh(playback, before) || last_event(playback, EVENT_SBRK, 0)) &&
           observe(playback, "leaves a block with no header and no epilogue after it");
}

static bool check_payload_block(struct playback *playback, const struct payload *payload)
{
    const struct layout *layout = &playback->layout;
    const struct heap_block *block = block_around(&playback->walk, payload->address);
    const bool is_new = payload->address == playback->shadow.returned.address;
    const struct event *writer = block ? if_fresh(playback, block->writer) : NULL;
    if (!block || (!writer && !is_new))
        return false;
    const bool keeps_footer =
        layout->has_footers && !layout->has_prev_flag && footer_agrees(&playback->walk, block);
    const size_t tags = layout->tag_offset + (keeps_footer ? layout->tag_size : 0);
    if (payload->address < block->address && writer) {
        observe(playback, "writes a header of %zu bytes, which reaches into the payload",
                layout->tag_size);
        suspect(playback->analysis, line_of(playback, writer), 1.1);
    } else if (block->address != payload->address) {
        if (!block->is_free && !block->owner.size && !writer)
            return false; /* It may be a run of small objects. */
        observe(playback, "leaves live block %" PRId32 " inside another block", payload->id);
    } else if (block->is_free) {
        observe(playback, "leaves live block %" PRId32 " marked as free", payload->id);
    } else if (payload->size + tags > block->size) {
        observe(playback, "gives a %zu-byte block, with %zu bytes of tags, to a request for %zu",
                block->size, tags, payload->size);
        blame_value(playback, writer, block->size, 1.1);
        playback->analysis->suspects_macros = true;
        blame_fully(playback, writer ? NULL : last_event(playback, EVENT_READ, block->header), 0.8);
    } else {
        return false;
    }
    blame_fully(playback, writer, 1);
    if (is_new) {
        blame_value(playback, playback->shadow.next - 1, payload->address, 0.5);
        blame_test(playback, last_event(playback, EVENT_BLOCK, 0), writer ? 0.3 : 0.7);
    }
    return true;
}

static bool check_alignment(struct playback *playback)
{
    const struct shadow *shadow = &playback->shadow;
    if (shadow->returned.address % course.alignment == 0)
        return false;
    const struct event *first_growth = NULL;
    for (const struct event *event = shadow->init; event < shadow->next; event++) {
        const bool is_odd_size = event->kind == EVENT_SBRK && event->size % course.alignment;
        const bool is_odd_tag =
            event->kind == EVENT_WRITE && event->size == playback->layout.tag_size &&
            in_heap(shadow, event->address) && event->value > 2 * course.alignment &&
            event->value < shadow->top - shadow->heap && (event->value & ~3U) % course.alignment &&
            !playback->layout.has_third_flag;
        if (first_growth && (is_odd_size || is_odd_tag)) {
            blame_fully(playback, event, 0.9);
            blame_value(playback, event, is_odd_tag ? event->value : event->size, 1);
            return observe(playback,
                           "returns a misaligned block. An earlier size, %" PRIu64
                           ", is no multiple of %zu",
                           is_odd_tag ? event->value & ~3U : event->size, course.alignment);
        }
        if (!first_growth && event->kind == EVENT_SBRK)
            first_growth = event;
    }
    blame(playback, first_growth, 0.8);
    blame_value(playback, shadow->next - 1, shadow->returned.address, 0.8);
    playback->analysis->suspects_macros = true;
    return observe(playback, "returns a misaligned block, though all sizes are multiples of %zu",
                   course.alignment);
}

/* Bit 1 of a header, or of the epilogue, must say whether the block before is allocated. */
static bool check_prev_flag(struct playback *playback, const struct heap_block *before)
{
    const struct layout *layout = &playback->layout;
    const uint64_t header = header_address(layout, before->address + before->size);
    const struct event *writer = fresh_writer(playback, header);
    if (!layout->has_prev_flag || before == playback->walk.blocks ||
        !(shadow_value(&playback->shadow, header, layout->tag_size) & 2) == before->is_free ||
        (!writer && !if_fresh(playback, before->writer)) || !is_used(playback, header))
        return false;
    blame_fully(playback, writer, 1);
    blame_fully(playback, if_fresh(playback, before->writer), writer ? 0.6 : 1);
    return observe(playback, "leaves a header whose previous-allocated bit is wrong");
}

bool check_tags(struct playback *playback)
{
    const struct walk *walk = &playback->walk;
    const struct shadow *shadow = &playback->shadow;
    const bool has_returned = shadow->next[-1].kind == EVENT_RETURN;
    for (size_t i = 0; i < playback->earlier.count; i++)
        if (check_choice(playback, &playback->earlier.blocks[i]))
            return true;

    const uint64_t end = header_address(&playback->layout, walk->end);
    const struct event *end_writer = fresh_writer(playback, end);
    bool is_broken =
        !walk->has_epilogue &&
        (is_used(playback, end) || (playback->earlier.has_epilogue && !is_cut_short(playback)) ||
         (end_writer && end_writer->value == 1));
    for (size_t i = 0; i < shadow->execution->trace->slot_count; i++) {
        const struct payload *live = &shadow->live[i];
        is_broken |= live->size && live->address >= walk->end;
    }
    for (size_t i = 0; i < walk->count; i++)
        if (check_footer(playback, &walk->blocks[i], is_broken))
            return true;
    for (size_t i = 0; i < shadow->execution->trace->slot_count; i++) {
        const struct payload *live = &shadow->live[i];
        if (live->size && check_payload_block(playback, live))
            return true;
    }
    if (is_broken && blame_broken_walk(playback))
        return true;
    if (walk->has_epilogue && fresh_writer(playback, end) && is_used(playback, end) &&
        tag_says_free(&playback->layout, tag_of(&playback->walk, walk->end))) {
        blame_fully(playback, fresh_writer(playback, end), 1);
        return observe(playback, "leaves the epilogue marked as free");
    }
    for (size_t i = 0; has_returned && i < walk->count; i++)
        if (check_prev_flag(playback, &walk->blocks[i]))
            return true;
    return check_alignment(playback);
}
