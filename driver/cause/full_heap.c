/*
 * full_heap.c - These bugs leave no wrong word behind: a function that is empty, a block that is
 * never freed, or a free block that a search passes over. Each kind of loss has its rules.
 */
#include "driver/cause/full_heap.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/text.h"
#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/listing.h"
#include "driver/cause/playback.h"
#include "driver/cause/rule.h"
#include "driver/input/trace.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/losses.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

#define LEAST_SHARE 4      /* of the heap: a quarter */
#define CALLS_ANALYZED 600 /* The spectrum needs no more. */

/* ---- Which loss fills the heap ---- */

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
    /* If the log ends inside a call, leave that call out: it has half changed the heap. */
    while (shadow->end > shadow->next && shadow->end[-1].kind != EVENT_RETURN)
        shadow->end--;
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

/* ---- mm_free must write something ---- */

static bool never_frees(const struct playback *playback, struct finding *finding)
{
    finding->event = playback->shadow.call + 1;
    return frees_nothing(playback) && saw(finding, "writes nothing");
}

static void blame_empty_function(struct playback *playback, const struct finding *finding)
{
    blame_body(playback, finding->event, LEVEL_STRONG);
}

/* ---- An allocated block must belong to the program. The finding has the lost block. ---- */

static bool keeps_block_allocated(const struct playback *playback, struct finding *finding)
{
    finding->event = if_fresh(playback, finding->block->writer);
    const bool is_old = finding->block->address == playback->shadow.given.address;
    return saw(finding, "leaves %s marked as allocated, and the program does not have it",
               is_old ? "the old block"
                      : format_text("a block of %zu bytes", finding->block->size));
}

static void blame_leak(struct playback *playback, const struct finding *finding)
{
    const struct event *writer = finding->event, *copy = last_event(playback, EVENT_COPY, 0),
                       *growth = last_event(playback, EVENT_SBRK, 0);
    if (writer && growth && growth > writer) /* It took a block, and then grew the heap as well. */
        blame(playback, outermost(playback, writer), LEVEL_STRONG);
    else
        blame_fully(playback, writer, LEVEL_STRONG);
    if (finding->block->address == playback->shadow.given.address)
        blame_rest(playback, copy ? copy : playback->shadow.call + 2, LEVEL_GOOD);
}

/* ---- Free neighbours must be coalesced. The finding has the upper one. ---- */

static bool does_not_coalesce(const struct playback *playback, struct finding *finding)
{
    const struct heap_block *upper = finding->block;
    const bool missed_prev = upper->writer > upper[-1].writer;
    finding->event = missed_prev ? upper->writer : upper[-1].writer;
    finding->other =
        last_event(playback, EVENT_READ, missed_prev ? upper[-1].footer : upper->header);
    return saw(finding, "does not coalesce a free block with the free block %s it",
               missed_prev ? "before" : "after");
}

/* The code that looked at the neighbour, or else the code that should have. */
static void blame_coalescing(struct playback *playback, const struct finding *finding)
{
    const struct event *writer = finding->event, *look = finding->other;
    blame(playback, look, LEVEL_STRONG);
    blame_rest(playback, look, LEVEL_GOOD);
    blame_before(playback, look ? NULL : writer, LEVEL_STRONG);
    blame_fully(playback, writer, look ? LEVEL_WEAK : LEVEL_STRONG);
    blame_rest(playback, writer, look ? LEVEL_WEAK : LEVEL_GOOD);
}

/* ---- The heap must not grow while a free block is large enough ---- */

static bool misses_fit(const struct playback *playback, struct finding *finding)
{
    const struct event *growth = last_event(playback, EVENT_SBRK, 0), *look = NULL;
    for (const struct event *event = playback->shadow.call; event < growth; event++) {
        if (event->kind != EVENT_READ)
            continue;
        look = event->address == finding->block->header ? event : look;
        finding->event = look ? look : event;
    }
    return saw(finding, "grows the heap for %zu bytes, though a free block of %zu is there",
               playback->shadow.request->size, finding->block->size);
}

static void blame_missed_fit(struct playback *playback, const struct finding *finding)
{
    const struct event *search = function_start(playback, finding->event);
    blame(playback, finding->event, LEVEL_STRONG);
    blame_rest(playback, search ? search + 1 : playback->shadow.call + 2, LEVEL_GOOD);
}

/* For padding, the spectrum finds the line without a rule. */
static const struct rule loss_rules[LOSS_COUNT] = {
    [LOSS_NEVER_FREED] = {never_frees, blame_empty_function, false},
    [LOSS_OWNERLESS] = {keeps_block_allocated, blame_leak, false},
    [LOSS_NOT_COALESCED] = {does_not_coalesce, blame_coalescing, false},
    [LOSS_MISSED_FIT] = {misses_fit, blame_missed_fit, false},
};

void analyze_loss(struct analysis *analysis, const struct execution *execution,
                  const struct layout *layout, struct listing *listing, enum loss loss)
{
    struct playback playback;
    playback_open(&playback, execution, layout, listing, analysis);
    struct shadow *shadow = &playback.shadow;
    const struct rule *rule = &loss_rules[loss];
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
        struct finding finding = {.block = block};
        if (adds && !analysis->seen.words && rule->detect && rule->detect(&playback, &finding))
            report_finding(&playback, rule, &finding);
    }
    playback_close(&playback);
}

/* ---- Else the calls that keep growing the heap are to blame ---- */

static bool grows(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    size_t live = 0;
    for (size_t i = 0; i < shadow->execution->trace->slot_count; i++)
        live += shadow->live[i].size;
    finding->event = last_event(playback, EVENT_SBRK, 0);
    return saw(finding, "grows the heap to %zu bytes, for %zu bytes of live data",
               heap_offset(playback, shadow->top), live);
}

static void blame_grower(struct playback *playback, const struct finding *finding)
{
    blame_fully(playback, outermost(playback, finding->event), LEVEL_STRONG);
    blame_fully(playback, finding->event, LEVEL_GOOD);
}

void analyze_growth(struct analysis *analysis, const struct execution *execution,
                    const struct listing *listing, enum request_kind kind)
{
    static const struct rule rules[] = {{grows, blame_grower, false}, {0}};
    struct playback playback;
    playback_open(&playback, execution, &(struct layout){0}, listing, NULL);
    struct shadow *shadow = &playback.shadow;
    const struct event *last = NULL;
    while (shadow_finish_call(shadow) && shadow->next < shadow->end)
        if (shadow->request && shadow->request->kind == kind &&
            last_event(&playback, EVENT_SBRK, 0))
            last = shadow->call;
    playback_close(&playback);
    if (!last)
        return;

    playback_open(&playback, execution, &(struct layout){0}, listing, analysis);
    while (shadow->call != last)
        shadow_finish_call(shadow);
    analysis->is_late = apply_rules(&playback, rules);
    playback_close(&playback);
}
