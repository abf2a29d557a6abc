/*
 * tag_rules.c - After each call the blocks must fill the heap, each footer must match its header,
 * and the flags must agree with what is live. Whoever last wrote the first wrong word is the
 * suspect.
 */
#include <inttypes.h>

#include "driver/base/text.h"
#include "driver/cause/inquiry.h"

static bool is_tag(const struct inquiry *inquiry, const struct event *write, uint64_t address)
{
    const struct shadow *shadow = &inquiry->shadow;
    return write->kind == EVENT_WRITE && write->address == address &&
           write->size == inquiry->layout.tag_size &&
           !(in_heap(shadow, write->value) && write->value > shadow->top - shadow->heap);
}

/* A write that is no tag has landed on one. */
static bool accuse_overwrite(struct inquiry *inquiry, const struct event *write, const char *part,
                             const struct heap_block *block)
{
    const struct layout *layout = &inquiry->layout;
    const struct heap_block *from = block_around(&inquiry->walk, layout, write->address);
    struct lead *lead = &inquiry->lead;
    suspect(lead, write, ITS_LINE);
    accuse(lead, "wrote %" PRIu32 " bytes over the %s of a %zu-byte %s block.", write->size, part,
           block->size, block->is_free ? "free" : "allocated");
    if (write->kind != EVENT_WRITE) {
        suspect(lead, write, ITS_SIZE);
        return true;
    }
    const struct heap_block *holder = from && from->address <= write->address ? from
                                      : from && from > inquiry->walk.blocks   ? from - 1
                                                                              : NULL;
    if (holder && holder->is_free && write->address - holder->address <= 16 && write->size >= 4 &&
        !(write->address == footer_address(layout, holder) &&
          write->value >> 3 == holder->tag >> 3)) {
        const size_t room = holder->size - layout->tag_offset - layout->tag_size;
        append_text(lead->message, sizeof lead->message,
                    " The links need %zu bytes, and this block has %zu between its tags.",
                    (size_t)(write->address + write->size - holder->address), room);
        suspect(lead, write, ITS_MINIMUM);
        suspect(lead, holder->writer, ITS_TEST);
        suspect(lead, write, ITS_MACRO);
    }
    suspect(lead, write, ITS_MACRO);
    suspect(lead, write, ITS_CALL);
    return true;
}

/* The current call's write of the same size as the block's tag, somewhere that is not its header.
 */
static const struct event *misplaced_twin(const struct inquiry *inquiry,
                                          const struct heap_block *block)
{
    for (const struct event *event = inquiry->shadow.next - 1; event > inquiry->shadow.call;
         event--)
        if (event->kind == EVENT_WRITE && event->size == inquiry->layout.tag_size &&
            event->value >> 3 == block->tag >> 3 && (event->value & 1) == (block->tag & 1) &&
            event->address != header_address(&inquiry->layout, block->address))
            return event;
    return NULL;
}

/* The write that the same function made just before or after `write`. */
static const struct event *neighbouring_write(const struct inquiry *inquiry,
                                              const struct event *write, ptrdiff_t step)
{
    for (const struct event *event = write + step;
         event > inquiry->shadow.call && event < inquiry->shadow.next; event += step)
        if (event->kind == EVENT_WRITE && in_heap(&inquiry->shadow, event->address) &&
            event->frame == write->frame)
            return event;
    return NULL;
}

/* The last look at a header before the call changed anything: where the search accepted the block.
 */
static const struct event *choice_of(const struct inquiry *inquiry, uint64_t block)
{
    const struct event *choice = NULL;
    for (const struct event *event = inquiry->shadow.call; event < inquiry->shadow.next; event++) {
        if (event_writes(event) && in_heap(&inquiry->shadow, event->address))
            break;
        if (event->kind == EVENT_READ &&
            event->address == header_address(&inquiry->layout, block) &&
            (!choice || event->frame == choice->frame))
            choice = event;
    }
    return choice;
}

/* A block that was there before this call has been handed out, or is being. */
static bool check_choice(struct inquiry *inquiry, const struct heap_block *was)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct layout *layout = &inquiry->layout;
    const uint64_t tag = tag_of(shadow, layout, was->address);
    const bool is_last = was == inquiry->earlier.blocks + inquiry->earlier.count - 1;
    const bool is_taken = was->address == shadow->returned.address ||
                          (was->is_free && !tag_says_free(layout, tag) &&
                           fresh_writer(inquiry, header_address(layout, was->address)));
    if (!is_taken || was->address == shadow->given.address ||
        last_event(inquiry, EVENT_SBRK, 0, 0) || !shadow->request ||
        shadow->request->kind != REQUEST_ALLOC)
        return false;
    const bool is_small =
        (was->size < shadow->request->size || size_in_tag(layout, tag) > was->size) &&
        (is_last || !was[1].is_free);
    const struct event *choice = choice_of(inquiry, was->address);
    if (!choice || (!is_small && !was->owner.size))
        return false;
    const bool is_oversized =
        !was->owner.size && was->size >= shadow->request->size + 8 * layout->tag_size;
    if (is_oversized)
        return false; /* The choice was good, and the new tag is wrong. */
    suspect(&inquiry->lead, choice, ITS_LINE);
    suspect(&inquiry->lead, choice, ITS_TEST);
    suspect(&inquiry->lead, choice, ITS_CALL);
    suspect(&inquiry->lead, choice, ITS_SIZE);
    if (was->owner.size)
        return accuse(&inquiry->lead,
                      "chose the block at offset %zu, which is live block %" PRId32 ".",
                      heap_offset(inquiry, was->address), was->owner.id);
    return accuse(&inquiry->lead,
                  "chose a free block of %zu bytes, too small for a request of %zu and its tags.",
                  was->size, shadow->request->size);
}

static bool check_room(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct layout *layout = &inquiry->layout;
    const bool keeps_footer = layout->has_footers && !layout->has_prev_flag &&
                              footer_agrees(&inquiry->shadow, layout, block);
    const size_t tags = layout->tag_offset + (keeps_footer ? layout->tag_size : 0);
    if (block->owner.size + tags <= block->size)
        return false;
    const struct event *writer = if_fresh(inquiry, block->writer);
    const struct event *look =
        last_event(inquiry, EVENT_READ, header_address(layout, block->address), 4);
    if (inquiry->shadow.given.address == block->address) {
        suspect(&inquiry->lead, writer ? writer : look, ITS_TEST);
        suspect(&inquiry->lead, writer ? writer : look, ITS_SIZE);
    }
    suspect(&inquiry->lead, writer, ITS_SIZE);
    suspect(&inquiry->lead, writer ? writer : look, ITS_LINE);
    suspect(&inquiry->lead, choice_of(inquiry, block->address), ITS_LINE);
    return accuse(&inquiry->lead,
                  "gave a %zu-byte block to a request for %zu bytes. The tags take %zu of them, so "
                  "the payload does not fit.",
                  block->size, block->owner.size, tags);
}

static bool check_footer(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct layout *layout = &inquiry->layout;
    const uint64_t footer = footer_address(layout, block);
    const struct event *writer = fresh_writer(inquiry, footer),
                       *header = if_fresh(inquiry, block->writer);
    if (!layout->has_footers || footer_agrees(&inquiry->shadow, layout, block) ||
        (!writer && !header))
        return false;
    if (block->is_free ? layout->has_third_flag && block->size <= 16 : layout->has_prev_flag)
        return false;
    const bool was_meant = writer && (block->is_free || writer > block->writer);

    if (!was_meant &&
        !(is_cut_short(inquiry) ? misplaced_twin(inquiry, block) : next_read(inquiry, footer)))
        return false;
    if (writer && (!is_tag(inquiry, writer, footer) || (!writer->value && block->is_free)))
        return accuse_overwrite(inquiry, writer, "footer", block);

    struct lead *lead = &inquiry->lead;
    const struct event *twin = header ? misplaced_twin(inquiry, block) : NULL;
    const uint64_t value = shadow_value(&inquiry->shadow, footer, layout->tag_size);
    if (twin && !(writer && writer > header)) {
        const bool is_near = twin->address - footer + 8 <= 16;
        suspect(lead, twin, ITS_LINE);
        suspect(lead, is_near ? twin : NULL, ITS_MACRO);
        suspect(lead, header, ITS_LINE);
        suspect(lead,
                twin[-1].kind == EVENT_READ && twin[-1].frame != twin->frame ? twin - 1 : NULL,
                ITS_MACRO);
        suspect(lead, header, ITS_SIZE);
        suspect(lead, twin, ITS_MACRO);
        return accuse(lead,
                      "put the footer of the %zu-byte block at offset %zu in the wrong place: at "
                      "%zu, not %zu.",
                      block->size, heap_offset(inquiry, block->address),
                      heap_offset(inquiry, twin->address), heap_offset(inquiry, footer));
    }
    if (header && !(writer && (writer > header || writer->frame == header->frame))) {
        suspect(lead, header, ITS_LINE);
        suspect(lead, neighbouring_write(inquiry, header, 1), ITS_LINE);
        suspect(lead, header, ITS_SIZE);
        suspect(lead, neighbouring_write(inquiry, header, -1), ITS_LINE);
        return accuse(lead,
                      "wrote the header of the %zu-byte block at offset %zu, but its footer was "
                      "not set to match.",
                      block->size, heap_offset(inquiry, block->address));
    }
    suspect(lead, writer, ITS_LINE);
    suspect(lead, header && header->frame == writer->frame ? header : NULL, ITS_LINE);
    suspect(lead, neighbouring_write(inquiry, writer, 1), ITS_LINE);
    suspect(lead, writer, ITS_SIZE);
    suspect(lead, neighbouring_write(inquiry, writer, -1), ITS_LINE);
    suspect(lead, header, ITS_LINE);
    return accuse(lead,
                  "wrote a footer (size %" PRIu64
                  ", %s) that does not match the header of the block at offset %zu (size %zu, %s).",
                  size_in_tag(layout, value), tag_says_free(layout, value) ? "free" : "allocated",
                  heap_offset(inquiry, block->address), block->size,
                  block->is_free ? "free" : "allocated");
}

/* `next` is the block after `block`, or the epilogue. */
static bool check_prev_flag(struct inquiry *inquiry, const struct heap_block *block, uint64_t next)
{
    const struct layout *layout = &inquiry->layout;
    const uint64_t header = header_address(layout, next);
    const bool says_allocated = tag_of(&inquiry->shadow, layout, next) & 2;
    const struct event *writer = fresh_writer(inquiry, header),
                       *changer = if_fresh(inquiry, block->writer);
    if (!layout->has_prev_flag || layout->flag_is_free || says_allocated != block->is_free ||
        (!writer && !changer) || !next_read(inquiry, header))
        return false;
    const bool was_set =
        writer && (!changer || writer > changer || writer->frame == changer->frame);
    suspect(&inquiry->lead, was_set ? writer : changer, ITS_LINE);
    suspect(&inquiry->lead, was_set ? changer : neighbouring_write(inquiry, changer, 1), ITS_LINE);
    suspect(&inquiry->lead, writer, ITS_LINE);
    suspect(&inquiry->lead, was_set ? writer : changer, ITS_CALL);
    return accuse(
        &inquiry->lead,
        "left the header at offset %zu saying that the block before it is %s. That block is %s.",
        heap_offset(inquiry, header), says_allocated ? "allocated" : "free",
        says_allocated ? "free" : "allocated");
}

static bool check_block(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct layout *layout = &inquiry->layout;
    const struct event *writer = if_fresh(inquiry, block->writer);
    const struct heap_block *was = block_at(&inquiry->earlier, layout, block->address);
    struct lead *lead = &inquiry->lead;
    if (writer && was && was->tag != block->tag &&
        !is_tag(inquiry, writer, header_address(layout, block->address)) && writer->size >= 4)
        return accuse_overwrite(inquiry, writer, "header", was);
    if (writer && block->is_free && block == inquiry->walk.blocks &&
        block->size == 2 * layout->tag_size && !shadow->request) {
        suspect(lead, writer, ITS_LINE);
        suspect(lead, fresh_writer(inquiry, footer_address(layout, block)), ITS_LINE);
        return accuse(lead, "wrote a prologue block that is marked as free.");
    }
    if (block->owner.size && block->is_free) {
        suspect(lead, writer ? writer : last_event(inquiry, EVENT_WRITE, 0, 0), ITS_LINE);
        suspect(lead, writer ? neighbouring_write(inquiry, writer, 1) : NULL, ITS_LINE);
        suspect(lead, writer, ITS_CALL);
        suspect(lead, writer ? NULL : last_event(inquiry, EVENT_READ, 0, 0), ITS_LINE);
        return accuse(lead, "left live block %" PRId32 " marked as free.", block->owner.id);
    }
    if (writer && was && was->owner.size && was->size != block->size && block->owner.size &&
        block->address != shadow->returned.address) {
        suspect(lead, writer, ITS_LINE);
        suspect(lead, writer, ITS_MACRO);
        return accuse(lead,
                      "changed the size in the header of live block %" PRId32
                      " from %zu to %zu. This request is not about that block.",
                      block->owner.id, was->size, block->size);
    }
    if (block->owner.size && block->address == shadow->returned.address &&
        check_room(inquiry, block))
        return true;

    /* An allocated block with no owner may be a page of small blocks. */
    const uint64_t start = block->address + block->owner.size,
                   end = header_address(layout, block->address) + block->size;
    const struct payload *inside = writer && start < end && (block->is_free || block->owner.size)
                                       ? payload_at(shadow, start, (size_t)(end - start))
                                       : NULL;
    if (inside) {
        suspect(lead, writer, ITS_LINE);
        suspect(lead, writer, ITS_SIZE);
        suspect(lead, writer, ITS_TEST);
        return accuse(
            lead, "made a block of %zu bytes at offset %zu, which takes in live block %" PRId32 ".",
            block->size, heap_offset(inquiry, block->address), inside->id);
    }
    return check_footer(inquiry, block);
}

/* The walk has stopped at a word that is neither a good header nor the epilogue. */
static bool check_end(struct inquiry *inquiry, const struct heap_block *last)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct layout *layout = &inquiry->layout;
    const uint64_t end = inquiry->walk.end, header = header_address(layout, end);
    const struct event *writer = fresh_writer(inquiry, header),
                       *before = last ? if_fresh(inquiry, last->writer) : NULL;
    const struct event *growth = last_event(inquiry, EVENT_SBRK, 0, 0);
    const struct heap_block *was = block_at(&inquiry->earlier, layout, end);
    struct lead *lead = &inquiry->lead;
    if ((!writer && !before && !growth) ||
        !(inquiry->earlier.has_epilogue || was || is_used(inquiry, header)))
        return false;
    if (writer && !is_tag(inquiry, writer, header) &&
        (was || end == inquiry->earlier.end || writer->kind != EVENT_WRITE || before))
        return accuse_overwrite(inquiry, writer,
                                was || end != inquiry->earlier.end ? "header after the end"
                                                                   : "epilogue after the end",
                                last ? last : &(struct heap_block){0});

    if (header + layout->tag_offset == shadow->top && growth) {
        const struct event *write = writer;
        for (const struct event *event = growth; !writer && event < shadow->next; event++)
            if (event->kind == EVENT_WRITE && event->frame == growth->frame &&
                (in_heap(shadow, event->address) || event->value == 1))
                write = event;
        suspect(lead, write, ITS_LINE);
        suspect(lead, growth, ITS_LINE);
        suspect(lead, write ? NULL : before, ITS_CALL);
        suspect(lead, write, ITS_MACRO);
        return accuse(lead, "left no good epilogue header at offset %zu, the new top of the heap.",
                      heap_offset(inquiry, header));
    }
    const uint64_t size = size_in_tag(layout, tag_of(shadow, layout, end));
    if (writer && (size || !before || writer > before)) {
        const bool is_early = !size && growth && writer->frame == growth->frame;
        suspect(lead,
                is_early || (size && growth && growth->frame == writer->frame) ? growth : writer,
                ITS_LINE);
        suspect(lead, size ? writer : NULL, ITS_LINE);
        const struct event *too_little =
            size && growth && growth->frame < writer->frame ? growth : NULL;
        suspect(lead, too_little, ITS_CALL);
        suspect(lead, too_little, ITS_SIZE);
        suspect(lead, is_early ? before : NULL, ITS_LINE);
        suspect(lead, writer, is_early ? ITS_LINE : ITS_SIZE);
        suspect(lead, growth && growth->frame == writer->frame ? growth : NULL, ITS_LINE);
        suspect(lead, writer, size ? ITS_TEST : ITS_ADDRESS);
        suspect(lead, before, ITS_LINE);
        if (is_early)
            return accuse(lead, "grew the heap to %zu bytes, but its epilogue is at offset %zu.",
                          heap_offset(inquiry, shadow->top), heap_offset(inquiry, header));
        return accuse(lead,
                      "wrote a header with the size %" PRIu64
                      " at offset %zu. The heap has only %zu bytes from there.",
                      size, heap_offset(inquiry, header), (size_t)(shadow->top - header));
    }
    if (!before && is_cut_short(inquiry))
        return false; /* It may not have got that far. */
    if (!before) {
        const struct event *first_write = growth;
        while (first_write < shadow->next &&
               !(first_write->kind == EVENT_WRITE && in_heap(shadow, first_write->address)))
            first_write++;
        suspect(lead, first_write < shadow->next ? first_write : NULL, ITS_LINE);
        suspect(lead, first_write < shadow->next ? first_write : NULL, ITS_ADDRESS);
        suspect(lead, growth, ITS_LINE);
        return accuse(lead,
                      "did not start the new block at offset %zu, where the old epilogue was.",
                      heap_offset(inquiry, header));
    }
    const struct event *after = neighbouring_write(inquiry, before, 1);
    const struct event *then = after ? neighbouring_write(inquiry, after, 1) : NULL;
    suspect(lead, before, ITS_LINE);
    suspect(lead, then,
            then && !block_at(&inquiry->walk, layout, then->address + layout->tag_offset)
                ? ITS_ADDRESS
                : ITS_LINE);
    suspect(lead, before, ITS_SIZE);
    suspect(lead, then, ITS_LINE);
    suspect(lead, growth, ITS_LINE);
    return accuse(
        lead, "gave the block at offset %zu the size %zu, but no block starts where that one ends.",
        heap_offset(inquiry, last->address), last->size);
}

bool check_tags(struct inquiry *inquiry)
{
    const struct walk *walk = &inquiry->walk;
    const struct layout *layout = &inquiry->layout;
    for (size_t i = 0; i < inquiry->earlier.count; i++)
        if (check_choice(inquiry, &inquiry->earlier.blocks[i]))
            return true;
    for (size_t i = 0; i < walk->count; i++)
        if (check_block(inquiry, &walk->blocks[i]))
            return true;
    if (!walk->has_epilogue &&
        check_end(inquiry, walk->count ? &walk->blocks[walk->count - 1] : NULL))
        return true;
    for (size_t i = 0; i < walk->count; i++)
        if ((i + 1 < walk->count || walk->has_epilogue) &&
            check_prev_flag(inquiry, &walk->blocks[i],
                            walk->blocks[i].address + walk->blocks[i].size))
            return true;

    const uint64_t epilogue = header_address(layout, walk->end);
    if (!walk->has_epilogue ||
        !tag_says_free(layout, tag_of(&inquiry->shadow, layout, walk->end)) ||
        !fresh_writer(inquiry, epilogue) || !is_used(inquiry, epilogue))
        return false;
    suspect(&inquiry->lead, fresh_writer(inquiry, epilogue), ITS_LINE);
    return accuse(&inquiry->lead, "wrote an epilogue header that is marked as free.");
}
