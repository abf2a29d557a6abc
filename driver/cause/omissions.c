/*
 * omissions.c - Finds bugs that leave no wrong write to blame: a function that is empty, a block
 * that is never freed, or a free block that a search passes over.
 */
#include "driver/cause/omissions.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/link_rules.h"
#include "driver/cause/listing.h"
#include "driver/cause/playback.h"
#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/losses.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

#define LEAST_SHARE 4      /* of the heap: a quarter */
#define CALLS_ANALYZED 600 /* The spectrum needs no more. */

/* Blames the inside of a function that has run, and returns its name. */
static const char *blame_body(struct playback *playback, const struct event *start, double score)
{
    const struct source_line *first = listing_line(playback->listing, start->code);
    suspect(playback->analysis, first, score);
    for (const struct event *event = start + 1;
         event < playback->shadow.next && event->frame > start->frame; event++)
        suspect(playback->analysis, listing_line(playback->listing, event->code), score);
    return first->function;
}

/* ---- With heap left ---- */

static bool check_marking(struct playback *playback)
{
    const struct heap_block *block = block_at(&playback->walk, playback->shadow.returned.address);
    if (!block || !block->is_free)
        return false;
    /*
     * The block is still marked as free. Look for a function that should have marked it: one that
     * runs after the last heap access, and whose result is not stored.
     */
    const struct event *idle = NULL, *end = playback->shadow.next;
    for (const struct event *event = end;
         --event > playback->shadow.call &&
         !in_heap(&playback->shadow, event->kind <= EVENT_FILL ? event->address : 0);) {
        const struct event *after = event + 1;
        while (after < end && after->frame > event->frame)
            after++;
        if (event->kind == EVENT_ENTER && event->frame && after < end && after->kind != EVENT_LOCAL)
            idle = event;
    }
    blame(playback, idle, 1);
    return idle && observe(playback, "calls %s, which does not read or write the heap",
                           blame_body(playback, idle, 2));
}

static void blame_refusal(struct playback *playback)
{
    const struct event *growth = last_event(playback, EVENT_SBRK, 0);
    const struct shadow *shadow = &playback->shadow;
    if (shadow->execution->outcome.heap_exhausted && growth) {
        blame_fully(playback, growth, 1);
        observe(playback, "asks mem_sbrk for %" PRId32 " bytes", (int32_t)growth->size);
        return;
    }
    /* The very last block may hold only the closing brace. */
    const struct event *last = last_event(playback, EVENT_BLOCK, 0);
    const struct event *before = last && last[-1].kind == EVENT_BLOCK ? last - 1 : last;
    blame(playback, before, 0.9);
    blame_test(playback, before, 1);
    blame_rest(playback, last_event(playback, EVENT_READ, 0), 0.5);
    observe(playback, "gives up, though mem_sbrk has refused nothing");
}

void analyze_omissions(struct analysis *analysis, const struct execution *execution,
                       const struct layout *layout, const struct listing *listing)
{
    struct playback playback;
    playback_open(&playback, execution, layout, listing, analysis);
    bool found = false;
    for (size_t calls = 0; !found && shadow_finish_call(&playback.shadow); calls++) {
        if (calls < CALLS_ANALYZED && !is_cut_short(&playback)) {
            playback_walk_heap(&playback);
            found = check_marking(&playback);
        }
    }
    if (!found &&
        (execution->outcome.fault == FAULT_NULL || execution->outcome.fault == FAULT_INIT))
        blame_refusal(&playback);
    playback_close(&playback);
}

/* ---- With the heap used up ---- */

static bool frees_nothing(const struct playback *playback)
{
    const struct shadow *shadow = &playback->shadow;
    return shadow->given.size && shadow->request->kind == REQUEST_FREE &&
           !last_event(playback, EVENT_WRITE, 0);
}

/* Adds the heap's lost bytes to `bytes`, and returns the newest block that is lost to `loss`. */
static const struct heap_block *count_losses(const struct playback *playback, size_t *bytes,
                                             enum loss loss)
{
    const struct heap_block *newest = NULL;
    const bool grew = last_event(playback, EVENT_SBRK, 0);
    if (!playback->layout.has_flag)
        return NULL;
    for (size_t i = 0; i < playback->walk.count; i++) {
        const struct heap_block *block = &playback->walk.blocks[i];
        const enum loss kind = loss_of(&playback->walk, block, grew);
        bytes[kind] += block->size - block->owner.size;
        const bool is_touched =
            if_fresh(playback, block->writer) || block->address == playback->shadow.given.address ||
            (kind == LOSS_NOT_COALESCED && if_fresh(playback, block[-1].writer));
        if (kind == loss && (!newest || is_touched))
            newest = block;
    }
    return newest;
}

enum loss main_loss(const struct execution *execution, const struct layout *layout)
{
    struct playback playback;
    playback_open(&playback, execution, layout, NULL, NULL);
    struct shadow *shadow = &playback.shadow;
    size_t bytes[LOSS_COUNT] = {0};
    while (shadow->end > shadow->next && shadow->end[-1].kind != EVENT_RETURN)
        shadow->end--; /* If the log ends inside a call, leave that call out: it has half changed
                          the heap. */
    for (size_t calls = 0; shadow_finish_call(shadow); calls++) {
        bytes[LOSS_NEVER_FREED] += frees_nothing(&playback) ? shadow->given.size : 0;
        if (calls < CALLS_ANALYZED || shadow->next == shadow->end)
            playback_walk_heap(&playback);
    }
    const size_t least = (size_t)(shadow->top - shadow->heap) / LEAST_SHARE;
    if (shadow->call && bytes[LOSS_NEVER_FREED] < least)
        count_losses(&playback, bytes, LOSS_NONE);
    bytes[LOSS_NONE] = least;
    playback_close(&playback);
    return largest_loss(bytes);
}

static void blame_ownerless(struct playback *playback, const struct heap_block *block)
{
    const struct event *writer = if_fresh(playback, block->writer);
    const struct event *copy = last_event(playback, EVENT_COPY, 0),
                       *growth = last_event(playback, EVENT_SBRK, 0);
    if (block->address == playback->shadow.given.address) {
        blame_fully(playback, writer, 1);
        blame_rest(playback, copy ? copy : playback->shadow.call + 2, 0.9);
        observe(playback, "leaves the old block marked as allocated, so it is never used again");
    } else if (writer && growth && growth > writer) {
        while (function_start(playback, writer)->frame)
            writer = function_start(playback, writer);
        blame(playback, writer, 2);
        observe(playback, "takes a free block, and then grows the heap as well. The first is lost");
    } else {
        blame_fully(playback, writer, 1);
        observe(playback, "marks a block as allocated that the program does not get");
    }
}

static void blame_not_coalesced(struct playback *playback, const struct heap_block *upper)
{
    const bool missed_prev = upper->writer > upper[-1].writer;
    const struct event *writer = missed_prev ? upper->writer : upper[-1].writer;
    const struct event *look =
        last_event(playback, EVENT_READ, missed_prev ? upper[-1].footer : upper->header);
    blame(playback, look, 0.9);
    blame_rest(playback, look, 0.7);
    blame_fully(playback, writer, look ? 0.6 : 0.9);
    blame_before(playback, look ? NULL : writer, 0.85);
    blame_rest(playback, writer, look ? 0.5 : 0.8);
    observe(playback, "does not coalesce a free block with the free block %s it",
            missed_prev ? "before" : "after");
}

static void blame_missed_fit(struct playback *playback, const struct heap_block *block)
{
    const struct event *growth = last_event(playback, EVENT_SBRK, 0), *look = NULL, *last = NULL;
    for (const struct event *event = playback->shadow.call; event < growth; event++) {
        if (event->kind != EVENT_READ)
            continue;
        last = event;
        look = event->address == block->header ? event : look;
    }
    const struct event *search = function_start(playback, look ? look : last);
    blame(playback, look ? look : last, 1);
    blame_rest(playback, search ? search + 1 : playback->shadow.call + 2, 0.7);
    observe(playback, "grows the heap for %zu bytes, though a free block of %zu is there",
            playback->shadow.request->size, block->size);
}

static void blame_loss(struct playback *playback, enum loss loss, const struct heap_block *block)
{
    if (loss == LOSS_NEVER_FREED) {
        blame_body(playback, playback->shadow.call + 1, 2);
        observe(playback, "writes nothing");
    } else if (loss == LOSS_OWNERLESS) {
        blame_ownerless(playback, block);
    } else if (loss == LOSS_UNSPLIT) {
        blame_fully(playback, block->writer, 0.8);
        blame_test(playback, block->writer, 0.9);
        blame_value(playback, block->writer, block->size, 1);
        playback->analysis->suspects_macros = true;
        observe(playback,
                "gives a %zu-byte block to a request for %zu. Such padding fills the heap",
                block->size, block->owner.size);
    } else if (loss == LOSS_UNLISTED) {
        blame_unlisted(playback, block);
        observe(playback, "leaves a %zu-byte free block on no list, so it is never used again",
                block->size);
    } else if (loss == LOSS_NOT_COALESCED) {
        blame_not_coalesced(playback, block);
    } else {
        blame_missed_fit(playback, block);
    }
}

void analyze_loss(struct analysis *analysis, const struct execution *execution,
                  const struct layout *layout, struct listing *listing, enum loss loss)
{
    struct playback playback;
    playback_open(&playback, execution, layout, listing, analysis);
    struct shadow *shadow = &playback.shadow;
    size_t before = 0;
    for (size_t calls = 0;
         calls < CALLS_ANALYZED && shadow_finish_call(shadow) && !is_cut_short(&playback);
         calls++) {
        size_t bytes[LOSS_COUNT] = {0};
        playback_walk_heap(&playback);
        const struct heap_block *block = count_losses(&playback, bytes, loss);
        const bool adds = loss == LOSS_NEVER_FREED ? frees_nothing(&playback)
                                                   : bytes[loss] > before && shadow->request;
        before = loss == LOSS_MISSED_FIT ? 0 : bytes[loss];
        listing_add(listing, shadow->call, shadow->next, adds ? RUN_FAILING : RUN_PASSING);
        if (adds && !analysis->seen)
            blame_loss(&playback, loss, block);
    }
    playback_close(&playback);
}
