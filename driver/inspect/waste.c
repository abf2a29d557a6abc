#include "waste.h"

#include <inttypes.h>
#include <stdlib.h>

#include "driver/base/arrays.h"
#include "driver/run/bitmap.h"

struct extent {
    size_t start, end;
};

/* The live payloads at one moment of a replay. */
struct layout {
    struct extent *extents; /* by slot */
    uint64_t *edges;        /* a bit for each heap byte: it is a payload's first or last */
    size_t payload_bytes, gap_bytes;
};

static size_t if_small(size_t gap)
{
    return gap <= SMALL_GAP ? gap : 0;
}

/* The small-gap bytes that are there with `extent` in place, less those that are there without. */
static size_t gap_change(const struct layout *layout, struct extent extent)
{
    size_t before = 0, after = 0;
    while (before <= SMALL_GAP && before < extent.start &&
           !bitmap_any(layout->edges, extent.start - before - 1, extent.start - before))
        before++;
    while (after <= SMALL_GAP &&
           !bitmap_any(layout->edges, extent.end + after, extent.end + after + 1))
        after++;
    return if_small(before) + if_small(after) -
           if_small(before + extent.end - extent.start + after);
}

static void layout_set(struct layout *layout, struct extent extent, bool live)
{
    const size_t size = extent.end - extent.start;
    if (!size)
        return;
    const size_t gaps = gap_change(layout, extent);
    bitmap_assign(layout->edges, extent.start, extent.start + 1, live);
    bitmap_assign(layout->edges, extent.end - 1, extent.end, live);
    layout->payload_bytes += live ? size : -size;
    layout->gap_bytes += live ? gaps : -gaps;
}

static struct extent extent_after(const struct result *result, size_t index)
{
    const size_t size = result->trace->requests[index].size;
    const size_t start = size ? result->placements[index].offset : 0;
    return (struct extent){start, start + size};
}

/* Finds the peak, and the last needless growth. */
static void follow_replay(const struct result *result, struct waste *waste)
{
    const struct trace *trace = result->trace;
    struct layout layout = {.extents = xcalloc(trace->slot_count, sizeof *layout.extents),
                            .edges = bitmap_new(waste->heap_bytes + SMALL_GAP + 1)};
    for (size_t i = 0; i < trace->count; i++) {
        const struct request *request = &trace->requests[i];
        const size_t heap_before = result->placements[i ? i - 1 : 0].heap_bytes;
        const size_t free_bytes = heap_before - layout.payload_bytes - layout.gap_bytes;
        if (result->placements[i].heap_bytes > heap_before && request->size &&
            free_bytes >= request->size) {
            waste->needless_growth = request;
            waste->free_bytes_then = free_bytes;
        }
        layout_set(&layout, layout.extents[request->slot], false);
        layout.extents[request->slot] = extent_after(result, i);
        layout_set(&layout, layout.extents[request->slot], true);
        if (layout.payload_bytes > waste->parts[PART_PAYLOAD]) {
            waste->parts[PART_PAYLOAD] = layout.payload_bytes;
            waste->peak = i;
        }
    }
    free(layout.extents);
    free(layout.edges);
}

static int by_start(const void *a, const void *b)
{
    const struct extent *left = a, *right = b;
    return (left->start > right->start) - (left->start < right->start);
}

static void divide_peak(const struct result *result, struct waste *waste)
{
    const struct trace *trace = result->trace;
    struct extent *extents = xcalloc(trace->slot_count, sizeof *extents);
    for (size_t i = 0; i <= waste->peak; i++)
        extents[trace->requests[i].slot] = extent_after(result, i);
    qsort(extents, trace->slot_count, sizeof *extents, by_start);

    size_t end = 0;
    for (size_t i = 0; i < trace->slot_count; i++) {
        if (extents[i].end == 0)
            continue;
        const size_t gap = extents[i].start - end;
        waste->parts[gap <= SMALL_GAP ? PART_GAPS : PART_HOLES] += gap;
        if (gap > SMALL_GAP && gap > waste->largest_hole)
            waste->largest_hole = gap;
        end = extents[i].end;
    }
    const size_t heap_at_peak = result->placements[waste->peak].heap_bytes;
    waste->parts[PART_TOP] = heap_at_peak - end;
    waste->parts[PART_LATER] = waste->heap_bytes - heap_at_peak;
    free(extents);
}

struct waste waste_measure(const struct result *result)
{
    struct waste waste = {.heap_bytes = result->placements[result->trace->count - 1].heap_bytes};
    follow_replay(result, &waste);
    divide_peak(result, &waste);
    return waste;
}
