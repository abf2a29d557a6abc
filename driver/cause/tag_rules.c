/*
 * tag_rules.c - After each call the blocks must fill the heap, each footer must match its header,
 * and the flags must agree with what is live. Whoever last wrote the first wrong word is blamed.
 */
#include "driver/cause/inquiry.h"

static bool is_tag(const struct inquiry *inquiry, const struct event *write, uint64_t address)
{
    return write->kind == EVENT_WRITE && write->address == address &&
           write->size == inquiry->layout.tag_size && !in_heap(&inquiry->shadow, write->value);
}

/* A write that is no tag has landed on one: often a link, in a block that is too small for it. */
static bool blame_overwrite(struct inquiry *inquiry, const struct event *write, const char *part)
{
    const struct heap_block *block =
        block_around(&inquiry->walk, write->address - inquiry->layout.tag_offset);
    blame_fully(inquiry, write, 0.9);
    inquiry->testimony->doubts_macros = true;
    if (write->kind != EVENT_WRITE || !block || !block->is_free ||
        write->address - block->address > 2 * inquiry->layout.link_size)
        return say(inquiry, "writes %" PRIu32 " bytes over a %s", write->size, part);
    const struct event *maker = inquiry->shadow.init;
    while (maker < block->writer &&
           !(maker->kind == EVENT_WRITE && in_heap(&inquiry->shadow, maker->address) &&
             size_in_tag(&inquiry->layout, maker->value) == block->size))
        maker++;
    blame(inquiry, maker, 0.6);
    blame_value(inquiry, maker, block->size, 1);
    blame_test(inquiry, maker, maker->value & 1 ? 0.5 : 1);
    return say(inquiry, "writes a link over a %s: a free block of %zu bytes has no room for it",
               part, block->size);
}

/* The last look at a header before the call changed the heap: where the search took the block. */
static const struct event *choice_of(const struct inquiry *inquiry, uint64_t block)
{
    const struct event *choice = NULL;
    for (const struct event *event = inquiry->shadow.call; event < inquiry->shadow.next; event++) {
        if (event_writes(event) && in_heap(&inquiry->shadow, event->address))
            break;
        if (event->kind == EVENT_READ &&
            event->address == header_address(&inquiry->layout, block) &&
            (!choice || function_start(inquiry, event) == function_start(inquiry, choice)))
            choice = event;
    }
    return choice;
}

/* Has malloc taken a block that was there before the call, and that it should not have? */
static bool check_choice(struct inquiry *inquiry, const struct heap_block *was)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct layout *layout = &inquiry->layout;
    const uint64_t tag = tag_of(&inquiry->walk, was->address);
    const bool is_written = fresh_writer(inquiry, was->header);
    const bool is_taken = was->address == shadow->returned.address ||
                          (was->is_free && is_written && !tag_says_free(layout, tag));
    if (!is_taken || shadow->request->kind != REQUEST_ALLOC || last_event(inquiry, EVENT_SBRK, 0))
        return false;
    const bool can_merge =
        was + 1 < inquiry->earlier.blocks + inquiry->earlier.count && was[1].is_free;
    const size_t tags =
        layout->tag_offset + (layout->has_footers && !layout->has_prev_flag ? layout->tag_size : 0);
    const bool is_small = was->size < shadow->request->size + tags && !can_merge &&
                          (!is_written || size_in_tag(layout, tag) >= was->size);
    const struct event *choice = choice_of(inquiry, was->address);
    if (!choice || (!is_small && (was->is_free || !layout->has_flag)))
        return false;
    blame(inquiry, choice, 1);
    blame_rest(inquiry, choice, 0.6);
    blame(inquiry, function_start(inquiry, choice), 0.7);
    return was->is_free ? say(inquiry, "takes a free block of %zu bytes for a request of %zu",
                              was->size, shadow->request->size)
                        : say(inquiry, "takes a block that is marked as allocated");
}

/* The call's last write of the same tag as the block's header, to somewhere else. */
static const struct event *misplaced_twin(const struct inquiry *inquiry,
                                          const struct heap_block *block)
{
    for (const struct event *event = inquiry->shadow.next; --event > inquiry->shadow.call;)
        if (event->kind == EVENT_WRITE && event->value == block->tag &&
            event->address != block->header)
            return event;
    return NULL;
}

static bool check_footer(struct inquiry *inquiry, const struct heap_block *block, bool is_broken)
{
    const struct layout *layout = &inquiry->layout;
    const uint64_t footer = block->footer;
    const struct event *writer = fresh_writer(inquiry, footer),
                       *header = if_fresh(inquiry, block->writer);
    if (!layout->has_footers || (!writer && !header) || footer_agrees(&inquiry->walk, block) ||
        (block->is_free ? layout->has_third_flag && block->size <= 16 : layout->has_prev_flag))
        return false;
    const struct event *twin = header ? misplaced_twin(inquiry, block) : NULL;
    const bool was_meant = writer && (block->is_free || writer > block->writer);
    if (!was_meant &&
        !(is_cut_short(inquiry) ? twin != NULL : is_broken || is_used(inquiry, footer)))
        return false;
    if (writer && (!is_tag(inquiry, writer, footer) || (!writer->value && block->is_free)))
        return blame_overwrite(inquiry, writer, "footer");

    const bool is_misplaced = twin && !(writer && writer > header);
    blame_fully(inquiry, header, is_misplaced || (writer && writer > header) ? 0.8 : 1);
    blame_fully(inquiry, is_misplaced ? twin : writer,
                is_misplaced || writer > block->writer ? 1 : 0.7);
    inquiry->testimony->doubts_macros |= is_misplaced;
    if (is_misplaced)
        return say(inquiry,
                   "writes the footer of a %zu-byte block %" PRId64 " bytes from its place",
                   block->size, (int64_t)(twin->address - footer));
    return say(inquiry, "leaves a %zu-byte block whose footer does not match its header",
               block->size);
}

/* The walk has stopped before the top of the heap. */
static bool blame_broken_walk(struct inquiry *inquiry)
{
    const struct walk *walk = &inquiry->walk;
    const uint64_t address = header_address(&inquiry->layout, walk->end);
    const struct event *writer = fresh_writer(inquiry, address),
                       *before = walk->count ? walk->blocks[walk->count - 1].writer : NULL;
    if (writer && !is_tag(inquiry, writer, address))
        return blame_overwrite(inquiry, writer, "header");
    blame_fully(inquiry, if_fresh(inquiry, before), writer ? 0.6 : 0.9);
    blame_fully(inquiry, writer, 1);
    blame_fully(inquiry, last_event(inquiry, EVENT_SBRK, 0), writer ? 0.85 : 0.7);
    if (writer)
        return say(inquiry,
                   "writes a header with the size %" PRIu64 ", which does not fit the heap",
                   size_in_tag(&inquiry->layout, writer->value));
    blame_rest(inquiry, if_fresh(inquiry, before), 0.7);
    return (if_fresh(inquiry, before) || last_event(inquiry, EVENT_SBRK, 0)) &&
           say(inquiry, "leaves a block with no header and no epilogue after it");
}

static bool check_payload_block(struct inquiry *inquiry, const struct payload *payload)
{
    const struct layout *layout = &inquiry->layout;
    const struct heap_block *block = block_around(&inquiry->walk, payload->address);
    const bool is_new = payload->address == inquiry->shadow.returned.address;
    const struct event *writer = block ? if_fresh(inquiry, block->writer) : NULL;
    if (!block || (!writer && !is_new))
        return false;
    const bool keeps_footer =
        layout->has_footers && !layout->has_prev_flag && footer_agrees(&inquiry->walk, block);
    const size_t tags = layout->tag_offset + (keeps_footer ? layout->tag_size : 0);
    if (payload->address < block->address && writer) {
        say(inquiry, "writes a header of %zu bytes, which reaches into the payload",
            layout->tag_size);
        testify(inquiry->testimony, line_of(inquiry, writer), 1.1);
    } else if (block->address != payload->address) {
        if (!block->is_free && !block->owner.size && !writer)
            return false; /* It may be a run of small objects. */
        say(inquiry, "leaves live block %" PRId32 " inside another block", payload->id);
    } else if (block->is_free) {
        say(inquiry, "leaves live block %" PRId32 " marked as free", payload->id);
    } else if (payload->size + tags > block->size) {
        say(inquiry, "gives a %zu-byte block, with %zu bytes of tags, to a request for %zu",
            block->size, tags, payload->size);
        blame_value(inquiry, writer, block->size, 1.1);
        inquiry->testimony->doubts_macros = true;
        blame_fully(inquiry, writer ? NULL : last_event(inquiry, EVENT_READ, block->header), 0.8);
    } else {
        return false;
    }
    blame_fully(inquiry, writer, 1);
    if (is_new) {
        blame_value(inquiry, inquiry->shadow.next - 1, payload->address, 0.5);
        blame_test(inquiry, last_event(inquiry, EVENT_BLOCK, 0), writer ? 0.3 : 0.7);
    }
    return true;
}

static bool check_alignment(struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    if (shadow->returned.address % course.alignment == 0)
        return false;
    const struct event *first_growth = NULL;
    for (const struct event *event = shadow->init; event < shadow->next; event++) {
        const bool is_odd_size = event->kind == EVENT_SBRK && event->size % course.alignment;
        const bool is_odd_tag =
            event->kind == EVENT_WRITE && event->size == inquiry->layout.tag_size &&
            in_heap(shadow, event->address) && event->value > 2 * course.alignment &&
            event->value < shadow->top - shadow->heap && (event->value & ~3U) % course.alignment &&
            !inquiry->layout.has_third_flag;
        if (first_growth && (is_odd_size || is_odd_tag)) {
            blame_fully(inquiry, event, 0.9);
            blame_value(inquiry, event, is_odd_tag ? event->value : event->size, 1);
            return say(inquiry,
                       "returns a misaligned block. An earlier size, %" PRIu64
                       ", is no multiple of %zu",
                       is_odd_tag ? event->value & ~3U : event->size, course.alignment);
        }
        if (!first_growth && event->kind == EVENT_SBRK)
            first_growth = event;
    }
    blame(inquiry, first_growth, 0.8);
    blame_value(inquiry, shadow->next - 1, shadow->returned.address, 0.8);
    inquiry->testimony->doubts_macros = true;
    return say(inquiry, "returns a misaligned block, though all sizes are multiples of %zu",
               course.alignment);
}

/* Bit 1 of a header, or of the epilogue, must say whether the block before is allocated. */
static bool check_prev_flag(struct inquiry *inquiry, const struct heap_block *before)
{
    const struct layout *layout = &inquiry->layout;
    const uint64_t header = header_address(layout, before->address + before->size);
    const struct event *writer = fresh_writer(inquiry, header);
    if (!layout->has_prev_flag || before == inquiry->walk.blocks ||
        !(shadow_value(&inquiry->shadow, header, layout->tag_size) & 2) == before->is_free ||
        (!writer && !if_fresh(inquiry, before->writer)) || !is_used(inquiry, header))
        return false;
    blame_fully(inquiry, writer, 1);
    blame_fully(inquiry, if_fresh(inquiry, before->writer), writer ? 0.6 : 1);
    return say(inquiry, "leaves a header whose previous-allocated bit is wrong");
}

bool check_tags(struct inquiry *inquiry)
{
    const struct walk *walk = &inquiry->walk;
    const struct shadow *shadow = &inquiry->shadow;
    const bool has_returned = shadow->next[-1].kind == EVENT_RETURN;
    FOR_EACH (was, inquiry->earlier.blocks, inquiry->earlier.count)
        if (check_choice(inquiry, was))
            return true;

    const uint64_t end = header_address(&inquiry->layout, walk->end);
    const struct event *end_writer = fresh_writer(inquiry, end);
    bool is_broken =
        !walk->has_epilogue &&
        (is_used(inquiry, end) || (inquiry->earlier.has_epilogue && !is_cut_short(inquiry)) ||
         (end_writer && end_writer->value == 1));
    FOR_EACH (live, shadow->live, shadow->watch->trace->slot_count)
        is_broken |= live->size && live->address >= walk->end;
    FOR_EACH (block, walk->blocks, walk->count)
        if (check_footer(inquiry, block, is_broken))
            return true;
    FOR_EACH (live, shadow->live, shadow->watch->trace->slot_count)
        if (live->size && check_payload_block(inquiry, live))
            return true;
    if (is_broken && blame_broken_walk(inquiry))
        return true;
    if (walk->has_epilogue && fresh_writer(inquiry, end) && is_used(inquiry, end) &&
        tag_says_free(&inquiry->layout, tag_of(&inquiry->walk, walk->end))) {
        blame_fully(inquiry, fresh_writer(inquiry, end), 1);
        return say(inquiry, "leaves the epilogue marked as free");
    }
    for (size_t i = 0; has_returned && i < walk->count; i++)
        if (check_prev_flag(inquiry, &walk->blocks[i]))
            return true;
    return check_alignment(inquiry);
}
