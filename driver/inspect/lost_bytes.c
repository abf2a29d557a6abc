/*
 * lost_bytes.c - A trace's lost bytes are its final heap less its peak of data. Those inside blocks
 * are counted at the peak. Those that no block ever reached are lost to growth. The rest are in
 * holes. A hole costs space only when the heap grows although the hole is there, so they are
 * divided by what the holes were like at some of the times when the heap grew.
 */
#include "driver/inspect/lost_bytes.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "driver/base/text.h"
#include "driver/input/trace.h"
#include "driver/inspect/waste.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/losses.h"
#include "driver/watch/shadow.h"
#include "driver/watch/study.h"
#include "driver/watch/walk.h"

#define GROWTH_SAMPLES 48
#define MANY_HOLES 8

/*
 * An instrumented run takes time, so it is made only for a loss this large, and a trace this quick.
 */
#define WORTH_LOGGING 0.01 /* of the heap */
#define QUICK_SECS 0.3

static void count_inside_blocks(const struct result *result, const struct waste *waste,
                                struct lost_bytes *lost)
{
    size_t count, unsplit = 0;
    struct extent *extents = live_extents(waste, result, waste->peak + 1, &count), worst = {0};
    for (size_t i = 0; i < count; i++) {
        const struct extent *each = &extents[i];
        const size_t size = each->end - each->start;
        if (!is_unsplit(each->block_size, size))
            continue;
        unsplit += each->block_size - size - 2 * waste->tag_offset;
        if (each->block_size - size > worst.block_size - (worst.end - worst.start))
            worst = *each;
    }
    free(extents);
    const double tags = fmax((double)waste->parts[PART_GAPS] - (double)unsplit, 0);
    const double data = (double)waste->parts[PART_PAYLOAD];
    lost[KIND_UNSPLIT] =
        (struct lost_bytes){(double)unsplit, waste->peak,
                            format_text("a request of %zu bytes has a block of %zu",
                                        worst.end - worst.start, worst.block_size),
                            .is_from_realloc = worst.is_from_realloc};
    lost[KIND_TAGS] = (struct lost_bytes){
        tags, waste->peak,
        .fact =
            format_text("%zu live blocks have %.0f bytes of data and %.1f more each, on average",
                        count, data / (double)count, tags / (double)count)};
}

static bool has_moved(const struct result *result, size_t index)
{
    return result->placements[previous_request(result->trace, index)].offset !=
           result->placements[index].offset;
}

/* Why holes that are too small for the request are there. Puts what was seen into `fact`. */
static enum loss_kind explain_small_holes(const struct result *result, size_t index,
                                          const struct holes *holes, const char **fact)
{
    const size_t size = result->trace->requests[index].size,
                 before = previous_request(result->trace, index);
    if (has_moved(result, index)) {
        *fact = format_text(
            "realloc moved a block of %zu bytes to make it %zu, and the heap grew though %zu "
            "bytes were free",
            result->trace->requests[before].size, size, holes->bytes);
        return KIND_REALLOC;
    }
    if (2 * holes->top > holes->bytes) {
        *fact = format_text(
            "%zu bytes were free at the top, and the heap grew by %zu for a request of %zu",
            holes->top, holes->growth, size);
        return KIND_GROWTH;
    }
    const bool is_unlike =
        holes->neighbour > 2 * holes->usual || holes->usual > 2 * holes->neighbour;
    if (holes->usual_count >= MANY_HOLES && 2 * holes->usual_count * holes->usual > holes->bytes &&
        is_unlike) {
        *fact = format_text(
            "%zu holes of about %zu bytes lie between live blocks of %zu, and the heap grew "
            "for a request of %zu",
            holes->usual_count, holes->usual, holes->neighbour, size);
        return KIND_INTERLEAVED;
    }
    *fact = format_text("%zu bytes were free in %zu holes, and the heap grew for a request of %zu",
                        holes->bytes, holes->count, size);
    return KIND_FIT;
}

/*
 * Adds to a kind's weight, which is kept in `bytes` for now. The kind keeps the fact of the largest
 * weight added.
 */
static void add_weight(struct lost_bytes *lost, double *heaviest, struct lost_bytes seen)
{
    const double sum = lost->bytes + seen.bytes;
    if (seen.bytes > *heaviest)
        *lost = seen;
    *heaviest = fmax(*heaviest, seen.bytes);
    lost->bytes = sum;
}

static void weigh_growths(const struct result *result, const struct waste *waste,
                          struct lost_bytes *weights)
{
    double heaviest[KIND_COUNT] = {0};
    for (size_t i = 1, reached = result->placements[0].heap_bytes; i < result->served; i++) {
        const size_t heap = result->placements[i].heap_bytes;
        if (heap * GROWTH_SAMPLES / waste->heap_bytes ==
            reached * GROWTH_SAMPLES / waste->heap_bytes)
            continue;
        const struct holes holes = holes_before(waste, result, i);
        const double weight = (double)(heap - reached) / (double)heap;
        struct lost_bytes small = {weight * (double)(holes.bytes - holes.fitting_bytes), i,
                                   .fact = ""},
                          large = {weight * (double)holes.fitting_bytes, i, .fact = ""};
        const enum loss_kind kind = explain_small_holes(result, i, &holes, &small.fact);
        add_weight(&weights[kind], &heaviest[kind], small);
        large.fact = format_text(
            "the heap grew for a request of %zu bytes, though %zu bytes in a row were not in use",
            result->trace->requests[i].size, holes.largest);
        add_weight(&weights[KIND_MISSED_FIT], &heaviest[KIND_MISSED_FIT], large);
        reached = heap;
    }
}

/* Only the tags can tell what a large hole was made of. LOSS_NONE if they cannot be read. */
static enum loss look_into_holes(const struct result *result, size_t moment)
{
    struct trace start = *result->trace;
    struct execution execution;
    size_t bytes[LOSS_COUNT] = {0};
    start.count = moment + 1;
    if (result->secs > QUICK_SECS ||
        !execution_record(&execution, result, &start, PASS_FIRST_CHECK, LOG_WRITES))
        return LOSS_NONE;
    const struct layout layout = study_layout(result, execution.log->heap);
    struct shadow shadow = shadow_new(&execution);
    struct walk walk = {&shadow, .layout = &layout};
    while (shadow_finish_call(&shadow))
        continue;
    if (layout.has_flag && !execution_log_is_full(&execution))
        walk_heap(&walk);
    for (size_t i = 0; i < walk.count; i++)
        bytes[loss_of(&walk, &walk.blocks[i], true)] += walk.blocks[i].size;
    walk_free(&walk);
    shadow_free(&shadow);
    execution_free(&execution);
    bytes[LOSS_NONE] = bytes[LOSS_UNSPLIT] = 0;
    return largest_loss(bytes);
}

/*
 * Decides if the large holes were one free block, several, or leaked blocks. If the tags cannot be
 * read, they stay a missed fit.
 */
static void tell_large_holes_apart(const struct result *result, struct lost_bytes *lost)
{
    struct lost_bytes *large = &lost[KIND_MISSED_FIT];
    const enum loss loss = look_into_holes(result, large->moment);
    EXTEND(large->fact, loss == LOSS_MISSED_FIT      ? ". One free block was large enough"
                        : loss == LOSS_NOT_COALESCED ? ". They were free blocks side by side"
                        : loss == LOSS_OWNERLESS
                            ? ". They were still marked as allocated, and may never be freed"
                            : ". That may be one free block, or several that are not coalesced");
    large->is_leak = loss == LOSS_OWNERLESS;
    const bool is_left_behind = large->is_leak && has_moved(result, large->moment);
    if (loss == LOSS_NOT_COALESCED || is_left_behind) {
        struct lost_bytes *other = &lost[is_left_behind ? KIND_REALLOC : KIND_NOT_COALESCED];
        double heaviest = other->bytes;
        add_weight(other, &heaviest, *large);
        large->bytes = 0;
    }
}

void share_out_losses(const struct result *result, struct lost_bytes lost[KIND_COUNT])
{
    const struct waste waste = waste_measure(result);
    const double heap = (double)waste.heap_bytes, unreached = heap - (double)waste.reach;
    struct lost_bytes weights[KIND_COUNT] = {{0}};
    if (!waste.parts[PART_PAYLOAD])
        return;
    count_inside_blocks(result, &waste, lost);
    weigh_growths(result, &waste, weights);

    const double rest =
        fmax((double)waste.reach - (double)(waste.parts[PART_PAYLOAD] + waste.parts[PART_GAPS]), 0);
    double total = 0;
    for (enum loss_kind kind = 0; kind < KIND_COUNT; kind++)
        total += weights[kind].bytes;
    for (enum loss_kind kind = KIND_GROWTH; total > 0 && kind <= KIND_FIT; kind++) {
        lost[kind] = weights[kind];
        lost[kind].bytes *= rest / total;
    }
    if (!(total > 0))
        lost[KIND_TAGS].bytes +=
            rest; /* There were no holes, so these are the allocator's tables. */
    if (unreached > lost[KIND_GROWTH].bytes) {
        lost[KIND_GROWTH].moment = waste.peak;
        lost[KIND_GROWTH].fact =
            format_text("the heap grew to %.0f bytes, and the last %.0f of them were never used",
                        heap, unreached);
    }
    lost[KIND_GROWTH].bytes += unreached;
    if (lost[KIND_MISSED_FIT].bytes > WORTH_LOGGING * heap)
        tell_large_holes_apart(result, lost);
}
