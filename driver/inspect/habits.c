/* habits.c - Compares what a sample of requests got with the holes that the heap had for them. */
#include "driver/inspect/habits.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/trace.h"
#include "driver/inspect/waste.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/losses.h"
#include "driver/watch/study.h"

#define SAMPLES 32 /* of each kind, in each trace */

/* A difference of so many bytes may be a tag, or a rest that is too small to be a block. */
#define NOTICEABLE ((size_t)64)

/* A free block needs a header, two 4-byte links and a footer. */
#define LEAST_BLOCK 16

#define COUNTED_SECS 0.1 /* Instrumented, the allocator takes many times as long. */
#define LONG_SEARCH 40   /* reads for each request */
#define COPY_UNIT 64     /* A copy counts as one read and one write for so many bytes. */

/* The heap just before one request. Space number `i` lies below live block number `i`. */
struct moment {
    const struct waste *waste;
    struct extent *live;
    size_t live_count;
    size_t heap_bytes;
    size_t offset, size; /* of the block that the request then got, with its tags */
    size_t needed;       /* that size, less any large part that is not used */
};

static size_t space_start(const struct moment *moment, size_t i)
{
    return i ? block_end(moment->waste, &moment->live[i - 1]) : 0;
}

static size_t space_size(const struct moment *moment, size_t i)
{
    const size_t start = space_start(moment, i),
                 end = i < moment->live_count ? moment->live[i].start - moment->waste->tag_offset
                                              : moment->heap_bytes;
    return end > start ? end - start : 0;
}

/* The lowest space is left out: it also holds the prologue, and perhaps tables. */
static void judge_fit(struct habits *habits, const struct moment *moment)
{
    size_t chosen = 0, fitting = 0, smallest = SIZE_MAX;
    for (size_t i = 1; i <= moment->live_count; i++) {
        const size_t size = space_size(moment, i);
        if (moment->offset - space_start(moment, i) < size)
            chosen = i;
        if (size >= moment->needed + (i == moment->live_count ? SMALL_GAP : 0)) {
            fitting++;
            smallest = smaller(smallest, size);
        }
    }
    if (!chosen)
        return;
    const size_t size = space_size(moment, chosen),
                 below = moment->offset - space_start(moment, chosen);
    habits->choices += fitting > 1;
    habits->worse_fits += fitting > 1 && size > smallest + SMALL_GAP;
    habits->splits += size > moment->size + NOTICEABLE;
    habits->far_ends += below > NOTICEABLE && below + moment->needed + SMALL_GAP > size;
}

static void judge_move(struct habits *habits, const struct moment *moment, size_t old_offset)
{
    size_t i = 0;
    while (i < moment->live_count && moment->live[i].start != old_offset)
        i++;
    if (i == moment->live_count)
        return;
    const size_t own = space_start(moment, i + 1) - old_offset,
                 after = own + space_size(moment, i + 1);
    if (i + 1 == moment->live_count)
        habits->room_at_top++;
    else if (after >= moment->needed)
        habits->room_after++;
    else if (i && after + space_size(moment, i) >= moment->needed)
        habits->room_before++;
}

static void judge_growth(struct habits *habits, const struct moment *moment, size_t growth)
{
    const size_t free_top = moment->live_count ? space_size(moment, moment->live_count) : 0;
    if (free_top > moment->size + 2 * NOTICEABLE)
        habits->unused_top = larger(habits->unused_top, free_top);
    if (growth > moment->needed + NOTICEABLE)
        habits->longest_step = larger(habits->longest_step, growth);
    else if (growth + NOTICEABLE > moment->needed && free_top > 2 * NOTICEABLE)
        habits->longest_past_free_top = larger(habits->longest_past_free_top, growth);
}

static void judge_request(struct habits *habits, const struct waste *waste,
                          const struct result *result, size_t index)
{
    const struct placement *placement = &result->placements[index];
    const size_t block = waste_block_size(waste, result, index),
                 roomy = result->trace->requests[index].size + 2 * SMALL_GAP;
    struct moment moment = {.waste = waste,
                            .heap_bytes = placement[-1].heap_bytes,
                            .offset = placement->offset - waste->tag_offset,
                            .size = block ? block : roomy,
                            .needed = block ? smaller(block, roomy) : roomy};
    moment.live = live_extents(waste, result, index, &moment.live_count);
    const size_t growth = placement->heap_bytes - moment.heap_bytes,
                 old_offset = result->placements[previous_request(result->trace, index)].offset;
    if (growth && old_offset != placement->offset)
        judge_move(habits, &moment, old_offset);
    if (growth)
        judge_growth(habits, &moment, growth);
    else
        judge_fit(habits, &moment);
    free(moment.live);
}

enum sample { SAMPLE_NONE, SAMPLE_FIT, SAMPLE_GROWTH, SAMPLE_REALLOC_GROWTH, SAMPLE_COUNT };

static enum sample sample_of(const struct result *result, size_t index)
{
    const struct request *request = &result->trace->requests[index];
    const bool is_malloc = request->kind == REQUEST_ALLOC;
    if (!request->size)
        return SAMPLE_NONE;
    if (result->placements[index].heap_bytes > result->placements[index - 1].heap_bytes)
        return is_malloc ? SAMPLE_GROWTH : SAMPLE_REALLOC_GROWTH;
    return is_malloc ? SAMPLE_FIT : SAMPLE_NONE;
}

void habits_add(struct habits *habits, const struct result *result)
{
    const struct waste waste = waste_measure(result);
    if (!habits->layout.has_tags)
        habits->layout = study_layout(result, 0);

    /* The first request shows the step that mm_init took. */
    const struct placement *first = result->placements;
    const size_t first_step = first->heap_bytes - first->offset;
    if (first_step > result->trace->requests->size + 4 * NOTICEABLE)
        habits->longest_step = larger(habits->longest_step, first_step);

    size_t totals[SAMPLE_COUNT] = {0}, seen[SAMPLE_COUNT] = {0};
    for (size_t i = 1; i < result->served; i++)
        totals[sample_of(result, i)]++;
    for (size_t i = 1; i < result->served; i++) {
        const enum sample kind = sample_of(result, i);
        /* An odd stride meets both halves of a pattern that alternates. */
        if (kind && seen[kind]++ % (totals[kind] / SAMPLES | 1) == 0)
            judge_request(habits, &waste, result, i);
    }
}

struct overhead overhead_of(const struct result *result, const struct layout *layout)
{
    const struct waste waste = waste_measure(result);
    const size_t tags = waste.tag_offset + (layout->has_allocated_footers ? waste.tag_size : 0);
    struct overhead overhead = {.header_bytes = waste.tag_offset};
    size_t blocks = 0, padded = 0;
    for (size_t i = 0; i < result->served; i++) {
        const size_t size = result->trace->requests[i].size,
                     block = waste_block_size(&waste, result, i);
        const size_t rounded = size + tags + -(size + tags) % course.alignment,
                     enough = larger(rounded, LEAST_BLOCK);
        blocks += size > 0;
        if (size && enough < block && !is_unsplit(block, size)) {
            padded++;
            overhead = (struct overhead){waste.tag_offset, 0, size, block, enough};
        }
    }
    overhead.padded_share = (double)padded / (double)blocks;
    return overhead;
}

/* ---- Time ---- */

static double copied_bytes(const struct result *result, size_t count)
{
    struct extent *blocks = new_array(result->trace->slot_count, sizeof *blocks);
    double bytes = 0;
    for (size_t i = 0; i < count; i++) {
        const struct request *request = &result->trace->requests[i];
        struct extent *block = &blocks[request->slot];
        const size_t start = result->placements[i].offset;
        if (start != block->start)
            bytes += (double)smaller(block->end - block->start, request->size);
        *block = (struct extent){.start = start, .end = start + request->size};
    }
    free(blocks);
    return bytes;
}

enum cost main_cost(const struct result *result, double *reads_per_request)
{
    /* The time of a search grows with the square of the requests. */
    struct trace start = *result->trace;
    start.count = (size_t)ceil((double)start.count * fmin(1, sqrt(COUNTED_SECS / result->secs)));
    struct execution execution;
    if (!execution_record(&execution, result, &start, PASS_FIRST_CHECK, LOG_COUNTS))
        return COST_UNKNOWN;
    const double reads = (double)execution.log->reads,
                 copy_reads = fmin(copied_bytes(result, start.count) / COPY_UNIT, reads);
    execution_free(&execution);
    *reads_per_request = (reads - copy_reads) / (double)start.count;
    if (2 * copy_reads > reads)
        return COST_COPYING;
    return *reads_per_request > LONG_SEARCH ? COST_SEARCH : COST_ELSEWHERE;
}
