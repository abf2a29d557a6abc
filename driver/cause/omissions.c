/*
 * omissions.c - The witness of what a call did not do. No last writer can be blamed for a function
 * that is empty, a block that is never freed, or a free block that a search passes over.
 */
#include "driver/cause/inquiry.h"

#define LEAST_SHARE 4   /* of the heap: a quarter */
#define CALLS_HEARD 600 /* The spectrum needs no more. */

/* Blames the inside of a function that has run, and returns its name. */
static const char *blame_body(struct inquiry *inquiry, const struct event *start, double score)
{
    const struct source_line *first = listing_line(inquiry->listing, start->code);
    testify(inquiry->testimony, first, score);
    for (const struct event *event = start + 1;
         event < inquiry->shadow.next && event->frame > start->frame; event++)
        testify(inquiry->testimony, listing_line(inquiry->listing, event->code), score);
    return first->function;
}

/* ---- With heap left ---- */

static bool check_marking(struct inquiry *inquiry)
{
    const struct heap_block *block = block_at(&inquiry->walk, inquiry->shadow.returned.address);
    if (!block || !block->is_free)
        return false;
    /* A function after the search, which leaves the heap alone and gives nothing that is kept. */
    const struct event *idle = NULL, *end = inquiry->shadow.next;
    for (const struct event *event = end;
         --event > inquiry->shadow.call &&
         !in_heap(&inquiry->shadow, event->kind <= EVENT_FILL ? event->address : 0);) {
        const struct event *after = event + 1;
        while (after < end && after->frame > event->frame)
            after++;
        if (event->kind == EVENT_ENTER && event->frame && after < end && after->kind != EVENT_LOCAL)
            idle = event;
    }
    blame(inquiry, idle, 1);
    return idle && say(inquiry, "calls %s, which does not read or write the heap",
                       blame_body(inquiry, idle, 2));
}

static void blame_refusal(struct inquiry *inquiry)
{
    const struct event *growth = last_event(inquiry, EVENT_SBRK, 0);
    const struct shadow *shadow = &inquiry->shadow;
    if (shadow->watch->outcome.heap_exhausted && growth) {
        blame_fully(inquiry, growth, 1);
        say(inquiry, "asks mem_sbrk for %" PRId32 " bytes", (int32_t)growth->size);
        return;
    }
    /* The very last block may hold only the closing brace. */
    const struct event *last = last_event(inquiry, EVENT_BLOCK, 0);
    const struct event *before = last && last[-1].kind == EVENT_BLOCK ? last - 1 : last;
    blame(inquiry, before, 0.9);
    blame_test(inquiry, before, 1);
    blame_rest(inquiry, last_event(inquiry, EVENT_READ, 0), 0.5);
    say(inquiry, "gives up, though mem_sbrk has refused nothing");
}

void hear_omissions(struct testimony *testimony, const struct watch *watch,
                    const struct layout *layout, const struct listing *listing)
{
    struct inquiry inquiry;
    inquiry_open(&inquiry, watch, layout, listing, testimony);
    bool found = false;
    for (size_t calls = 0; !found && shadow_finish_call(&inquiry.shadow); calls++) {
        if (calls < CALLS_HEARD && !is_cut_short(&inquiry)) {
            inquiry_look(&inquiry);
            found = check_marking(&inquiry);
        }
    }
    if (!found && (watch->outcome.fault == FAULT_NULL || watch->outcome.fault == FAULT_INIT))
        blame_refusal(&inquiry);
    shadow_discard(&inquiry.shadow);
}

/* ---- With the heap used up ---- */

static bool frees_nothing(const struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    return shadow->given.size && shadow->request->kind == REQUEST_FREE &&
           !last_event(inquiry, EVENT_WRITE, 0);
}

/* Adds the heap's lost bytes to `bytes`, and returns the newest block that is lost to `loss`. */
static const struct heap_block *count_losses(const struct inquiry *inquiry, size_t *bytes,
                                             enum loss loss)
{
    const struct heap_block *newest = NULL;
    const bool grew = last_event(inquiry, EVENT_SBRK, 0);
    FOR_EACH (block, inquiry->walk.blocks, inquiry->layout.has_flag ? inquiry->walk.count : 0) {
        const enum loss kind = loss_of(&inquiry->walk, block, grew);
        bytes[kind] += block->size - block->owner.size;
        const bool is_touched = if_fresh(inquiry, block->writer) ||
                                block->address == inquiry->shadow.given.address ||
                                (kind == LOSS_NOT_COALESCED && if_fresh(inquiry, block[-1].writer));
        if (kind == loss && (!newest || is_touched))
            newest = block;
    }
    return newest;
}

enum loss main_loss(const struct watch *watch, const struct layout *layout)
{
    struct inquiry inquiry;
    inquiry_open(&inquiry, watch, layout, NULL, NULL);
    struct shadow *shadow = &inquiry.shadow;
    size_t bytes[LOSS_COUNT] = {0};
    while (shadow->end > shadow->next && shadow->end[-1].kind != EVENT_RETURN)
        shadow->end--; /* A call that the log cuts short leaves the heap half changed. */
    for (size_t calls = 0; shadow_finish_call(shadow); calls++) {
        bytes[LOSS_NEVER_FREED] += frees_nothing(&inquiry) ? shadow->given.size : 0;
        if (calls < CALLS_HEARD || shadow->next == shadow->end)
            inquiry_look(&inquiry);
    }
    const size_t least = (size_t)(shadow->top - shadow->heap) / LEAST_SHARE;
    if (shadow->call && bytes[LOSS_NEVER_FREED] < least)
        count_losses(&inquiry, bytes, LOSS_NONE);
    bytes[LOSS_NONE] = least;
    shadow_discard(&inquiry.shadow);
    return largest_loss(bytes);
}

static void blame_ownerless(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct event *writer = if_fresh(inquiry, block->writer);
    const struct event *copy = last_event(inquiry, EVENT_COPY, 0),
                       *growth = last_event(inquiry, EVENT_SBRK, 0);
    if (block->address == inquiry->shadow.given.address) {
        blame_fully(inquiry, writer, 1);
        blame_rest(inquiry, copy ? copy : inquiry->shadow.call + 2, 0.9);
        say(inquiry, "leaves the old block marked as allocated, so it is never used again");
    } else if (writer && growth && growth > writer) {
        while (function_start(inquiry, writer)->frame)
            writer = function_start(inquiry, writer);
        blame(inquiry, writer, 2);
        say(inquiry, "takes a free block, and then grows the heap as well. The first is lost");
    } else {
        blame_fully(inquiry, writer, 1);
        say(inquiry, "marks a block as allocated that the program does not get");
    }
}

static void blame_not_coalesced(struct inquiry *inquiry, const struct heap_block *upper)
{
    const bool missed_prev = upper->writer > upper[-1].writer;
    const struct event *writer = missed_prev ? upper->writer : upper[-1].writer;
    const struct event *look =
        last_event(inquiry, EVENT_READ, missed_prev ? upper[-1].footer : upper->header);
    blame(inquiry, look, 0.9);
    blame_rest(inquiry, look, 0.7);
    blame_fully(inquiry, writer, look ? 0.6 : 0.9);
    blame_before(inquiry, look ? NULL : writer, 0.85);
    blame_rest(inquiry, writer, look ? 0.5 : 0.8);
    say(inquiry, "does not coalesce a free block with the free block %s it",
        missed_prev ? "before" : "after");
}

static void blame_missed_fit(struct inquiry *inquiry, const struct heap_block *block)
{
    const struct event *growth = last_event(inquiry, EVENT_SBRK, 0), *look = NULL, *last = NULL;
    for (const struct event *event = inquiry->shadow.call; event < growth; event++) {
        if (event->kind != EVENT_READ)
            continue;
        last = event;
        look = event->address == block->header ? event : look;
    }
    const struct event *search = function_start(inquiry, look ? look : last);
    blame(inquiry, look ? look : last, 1);
    blame_rest(inquiry, search ? search + 1 : inquiry->shadow.call + 2, 0.7);
    say(inquiry, "grows the heap for %zu bytes, though a free block of %zu is there",
        inquiry->shadow.request->size, block->size);
}

static void blame_loss(struct inquiry *inquiry, enum loss loss, const struct heap_block *block)
{
    if (loss == LOSS_NEVER_FREED) {
        blame_body(inquiry, inquiry->shadow.call + 1, 2);
        say(inquiry, "writes nothing");
    } else if (loss == LOSS_OWNERLESS) {
        blame_ownerless(inquiry, block);
    } else if (loss == LOSS_UNSPLIT) {
        blame_fully(inquiry, block->writer, 0.8);
        blame_test(inquiry, block->writer, 0.9);
        blame_value(inquiry, block->writer, block->size, 1);
        inquiry->testimony->doubts_macros = true;
        say(inquiry, "gives a %zu-byte block to a request for %zu. Such padding fills the heap",
            block->size, block->owner.size);
    } else if (loss == LOSS_UNLISTED) {
        blame_unlisted(inquiry, block);
        say(inquiry, "leaves a %zu-byte free block on no list, so it is never used again",
            block->size);
    } else if (loss == LOSS_NOT_COALESCED) {
        blame_not_coalesced(inquiry, block);
    } else {
        blame_missed_fit(inquiry, block);
    }
}

void hear_loss(struct testimony *testimony, const struct watch *watch, const struct layout *layout,
               struct listing *listing, enum loss loss)
{
    struct inquiry inquiry;
    inquiry_open(&inquiry, watch, layout, listing, testimony);
    struct shadow *shadow = &inquiry.shadow;
    size_t before = 0;
    for (size_t calls = 0;
         calls < CALLS_HEARD && shadow_finish_call(shadow) && !is_cut_short(&inquiry); calls++) {
        size_t bytes[LOSS_COUNT] = {0};
        inquiry_look(&inquiry);
        const struct heap_block *block = count_losses(&inquiry, bytes, loss);
        const bool adds = loss == LOSS_NEVER_FREED ? frees_nothing(&inquiry)
                                                   : bytes[loss] > before && shadow->request;
        before = loss == LOSS_MISSED_FIT ? 0 : bytes[loss];
        listing_add(listing, shadow->call, shadow->next, adds ? RUN_FAILING : RUN_PASSING);
        if (adds && !testimony->seen)
            blame_loss(&inquiry, loss, block);
    }
    shadow_discard(&inquiry.shadow);
}
