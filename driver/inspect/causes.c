/*
 * causes.c - Bytes inside blocks are counted at the peak. Bytes that no block ever reached are lost
 * to growth. The rest is in holes, and a hole costs only when the heap grows in spite of it. So the
 * rest is shared out by what the holes were like at some of the times that the heap grew.
 */
#include "driver/inspect/inspect.h"

#define GROWTH_SAMPLES 48
#define MANY_HOLES 8

/* The watcher takes a moment, and much longer on a slow allocator. */
#define WORTH_WATCHING 0.01 /* of the heap */
#define QUICK_SECS 0.3

PRINTF_LIKE(3) static void set_fact(struct lost_bytes *lost, size_t moment, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(lost->fact, sizeof lost->fact, format, args);
    va_end(args);
    lost->moment = moment;
}

static void count_inside_blocks(const struct result *result, const struct waste *waste,
                                struct lost_bytes *lost)
{
    size_t count, unsplit = 0;
    struct extent *extents = live_extents(waste, result, waste->peak + 1, &count), worst = {0};
    for (const struct extent *each = extents; each < extents + count; each++) {
        const size_t size = each->end - each->start;
        if (!is_unsplit(each->block_size, size))
            continue;
        unsplit += each->block_size - size - 2 * waste->tag_offset;
        if (each->block_size - size > worst.block_size - (worst.end - worst.start))
            worst = *each;
    }
    free(extents);
    lost[KIND_UNSPLIT].bytes = (double)unsplit;
    lost[KIND_TAGS].bytes = fmax((double)waste->parts[PART_GAPS] - (double)unsplit, 0);
    set_fact(&lost[KIND_UNSPLIT], waste->peak, "a request of %zu bytes has a block of %zu",
             worst.end - worst.start, worst.block_size);
    set_fact(&lost[KIND_TAGS], waste->peak,
             "%zu live blocks have %.0f bytes of data and %.1f more each, on average", count,
             (double)waste->parts[PART_PAYLOAD] / (double)count,
             lost[KIND_TAGS].bytes / (double)count);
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

/* Why holes that are too small for the request are there. Puts what was seen into `seen`. */
static enum loss_kind explain_small_holes(const struct result *result, size_t index,
                                          const struct holes *holes, struct lost_bytes *seen)
{
    const size_t size = result->trace->requests[index].size,
                 before = previous_request(result->trace, index);
    if (has_moved(result, index)) {
        set_fact(seen, index,
                 "realloc moved a block of %zu bytes to make it %zu, and the heap grew though %zu "
                 "bytes were free",
                 result->trace->requests[before].size, size, holes->bytes);
        return KIND_REALLOC;
    }
    if (2 * holes->top > holes->bytes) {
        set_fact(seen, index,
                 "%zu bytes were free at the top, and the heap grew by %zu for a request of %zu",
                 holes->top, holes->growth, size);
        return KIND_GROWTH;
    }
    const bool is_unlike =
        holes->neighbour > 2 * holes->usual || holes->usual > 2 * holes->neighbour;
    if (holes->usual_count >= MANY_HOLES && 2 * holes->usual_count * holes->usual > holes->bytes &&
        is_unlike) {
        set_fact(seen, index,
                 "%zu holes of about %zu bytes lie between live blocks of %zu, and the heap grew "
                 "for a request of %zu",
                 holes->usual_count, holes->usual, holes->neighbour, size);
        return KIND_INTERLEAVED;
    }
    set_fact(seen, index,
             "%zu bytes were free in %zu holes, and the heap grew for a request of %zu",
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
        struct lost_bytes small = {.bytes = weight * (double)(holes.bytes - holes.fitting_bytes)},
                          large = {.bytes = weight * (double)holes.fitting_bytes};
        const enum loss_kind kind = explain_small_holes(result, i, &holes, &small);
        add_weight(&weights[kind], &heaviest[kind], small);
        set_fact(
            &large, i,
            "the heap grew for a request of %zu bytes, though %zu bytes in a row were not in use",
            result->trace->requests[i].size, holes.largest);
        add_weight(&weights[KIND_MISSED_FIT], &heaviest[KIND_MISSED_FIT], large);
        reached = heap;
    }
}

/* Only the tags can tell what a large hole was made of. Returns LOSS_NONE if they cannot be read.
 */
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
    struct shadow shadow;
    struct walk walk = {0};
    layout.link_count = 0; /* A block that is on no list is a missed fit like any other. */
    shadow_init(&shadow, &watch);
    while (shadow_finish_call(&shadow))
        continue;
    if (layout.has_tags && layout.has_flag && !watch_log_is_full(&watch))
        walk_heap(&walk, &shadow, &layout);
    for (size_t i = 0; i < walk.count; i++)
        bytes[loss_of(&walk.blocks[i], &shadow, &layout, true)] += walk.blocks[i].size;
    free(walk.blocks);
    shadow_destroy(&shadow);
    watch_destroy(&watch);
    bytes[LOSS_NONE] = bytes[LOSS_UNSPLIT] = 0;
    return largest_loss(bytes);
}

/* Without tags to read, a large hole stays a missed fit, which may be one that is not coalesced. */
static void tell_large_holes_apart(const struct result *result, struct lost_bytes *lost)
{
    struct lost_bytes *large = &lost[KIND_MISSED_FIT];
    const enum loss loss = look_into_holes(result, large->moment);
    append_text(large->fact, sizeof large->fact,
                loss == LOSS_MISSED_FIT      ? ". One free block was large enough"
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
    if (unreached > lost[KIND_GROWTH].bytes)
        set_fact(&lost[KIND_GROWTH], waste.peak,
                 "the heap grew to %.0f bytes, and the last %.0f of them were never used", heap,
                 unreached);
    lost[KIND_GROWTH].bytes += unreached;
    if (lost[KIND_MISSED_FIT].bytes > WORTH_WATCHING * heap)
        tell_large_holes_apart(result, lost);
}
