/*
 * lost_bytes.c - Shares out what a valid trace lost: its final heap, less its peak of data. Bytes
 * inside blocks are counted at the peak. Bytes that no block ever reached are lost to growth. The
 * rest is in holes, and a hole costs only when the heap grows in spite of it. So the rest is shared
 * out by what the holes were like at some of the times that the heap grew.
 */
#include "driver/inspect/inspect.h"

#define GROWTH_SAMPLES 48
#define MANY_HOLES 8

/* The watcher takes a moment, and much longer on a slow allocator. */
#define WORTH_WATCHING 0.01 /* of the heap */
#define QUICK_SECS 0.3

static void count_inside_blocks(const struct result *result, const struct waste *waste,
                                struct lost_bytes *lost)
{
    size_t count, unsplit = 0;
    struct extent *extents = live_extents(waste, result, waste->peak + 1, &count), worst = {0};
    FOR_EACH (each, extents, count) {
        const size_t size = each->end - each->start;
        if (!is_unsplit(each->block_size, size))
            continue;
        unsplit += each->block_size - size - 2 * waste->tag_offset;
        if (each->block_size - size > worst.block_size - (worst.end - worst.start))
            worst = *each;
    }
    discard(extents);
    const double tags = fmax((double)waste->parts[PART_GAPS] - (double)unsplit, 0);
    const double data = (double)waste->parts[PART_PAYLOAD];
    lost[KIND_UNSPLIT] =
        (struct lost_bytes){(double)unsplit, waste->peak,
                            format_text("a request of %zu bytes has a block of %zu",
                                        worst.end - worst.start, worst.block_size)};
    lost[KIND_TAGS] = (struct lost_bytes){
        tags, waste->peak,
        format_text("%zu live blocks have %.0f bytes of data and %.1f more each, on average", count,
                    data / (double)count, tags / (double)count)};
}

/* The request before `index` that last sized the same block, or `index` if there is none. */
static size_t previous_request(const struct trace *trace, size_t index)
{
    for (size_t i = index; i--;)
        if (trace->requests[i].slot == trace->requests[index].slot)
            return request_ends_block(&trace->requests[i]) ? index : i;
    return index;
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

/* Adds to a kind's weight, which `bytes` holds for now. Its fact is that of its heaviest moment. */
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
        struct lost_bytes small = {weight * (double)(holes.bytes - holes.fitting_bytes), i, ""},
                          large = {weight * (double)holes.fitting_bytes, i, ""};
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
    struct watch watch;
    size_t bytes[LOSS_COUNT] = {0};
    start.count = moment + 1;
    if (result->secs > QUICK_SECS ||
        !watch_trace(&watch, result, &start, PASS_FIRST_CHECK, WATCH_WRITES))
        return LOSS_NONE;
    struct layout layout = learn_layout(&watch);
    struct shadow shadow = shadow_new(&watch);
    struct walk walk = {&shadow, .layout = &layout};
    layout.link_count = 0; /* A block that is on no list is a missed fit like any other. */
    while (shadow_finish_call(&shadow))
        continue;
    if (layout.has_tags && layout.has_flag && !watch_log_is_full(&watch))
        walk_heap(&walk);
    FOR_EACH (block, walk.blocks, walk.count)
        bytes[loss_of(&walk, block, true)] += block->size;
    shadow_discard(&shadow);
    watch_destroy(&watch);
    bytes[LOSS_NONE] = bytes[LOSS_UNSPLIT] = 0;
    return largest_loss(bytes);
}

/* Without tags to read, a large hole stays a missed fit, which may be one that is not coalesced. */
static void tell_large_holes_apart(const struct result *result, struct lost_bytes *lost)
{
    struct lost_bytes *large = &lost[KIND_MISSED_FIT];
    const enum loss loss = look_into_holes(result, large->moment);
    EXTEND(large->fact, loss == LOSS_MISSED_FIT      ? ". One free block was large enough"
                        : loss == LOSS_NOT_COALESCED ? ". They were free blocks side by side"
                        : loss == LOSS_OWNERLESS
                            ? ". They were still marked as allocated, and may never be freed"
                            : ". That may be one free block, or several that are not coalesced");
    const bool is_left_behind = loss == LOSS_OWNERLESS && has_moved(result, large->moment);
    if (loss == LOSS_NOT_COALESCED || is_left_behind) {
        struct lost_bytes *other = &lost[is_left_behind ? KIND_REALLOC : KIND_NOT_COALESCED];
        add_weight(other, &(double){other->bytes}, *large);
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
        lost[KIND_TAGS].bytes += rest; /* The heap was always full, so these are its own tables. */
    if (unreached > lost[KIND_GROWTH].bytes) {
        lost[KIND_GROWTH].moment = waste.peak;
        lost[KIND_GROWTH].fact =
            format_text("the heap grew to %.0f bytes, and the last %.0f of them were never used",
                        heap, unreached);
    }
    lost[KIND_GROWTH].bytes += unreached;
    if (lost[KIND_MISSED_FIT].bytes > WORTH_WATCHING * heap)
        tell_large_holes_apart(result, lost);
}
