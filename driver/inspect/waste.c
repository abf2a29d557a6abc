/*
 * waste.c - Where the heap's bytes were, worked out from the payloads' addresses and, if they have
 * headers, from the sizes in those.
 */
#include "driver/inspect/waste.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/bitmap.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"

/* The live payloads at one moment of a replay. */
struct occupancy {
    struct extent *extents; /* by slot */
    uint64_t *edges;        /* a bit for each heap byte: it is a payload's first or last */
    size_t payload_bytes, gap_bytes;
};

static size_t if_small(size_t gap)
{
    return gap <= SMALL_GAP ? gap : 0;
}

/* How many more bytes lie in small gaps with `extent` live than without it. */
static size_t gap_change(const struct occupancy *occupancy, struct extent extent)
{
    size_t before = 0, after = 0;
    while (before <= SMALL_GAP && before < extent.start &&
           !bitmap_any(occupancy->edges, extent.start - before - 1, extent.start - before))
        before++;
    while (after <= SMALL_GAP &&
           !bitmap_any(occupancy->edges, extent.end + after, extent.end + after + 1))
        after++;
    return if_small(before) + if_small(after) -
           if_small(before + extent.end - extent.start + after);
}

static void occupancy_set(struct occupancy *occupancy, struct extent extent, bool live)
{
    const size_t size = extent.end - extent.start;
    if (!size)
        return;
    const size_t gaps =
        extent.block_size ? extent.block_size - size : gap_change(occupancy, extent);
    bitmap_assign(occupancy->edges, extent.start, extent.start + 1, live);
    bitmap_assign(occupancy->edges, extent.end - 1, extent.end, live);
    occupancy->payload_bytes += live ? size : -size;
    occupancy->gap_bytes += live ? gaps : -gaps;
}

size_t waste_block_size(const struct waste *waste, const struct result *result, size_t index)
{
    const struct placement *placement = &result->placements[index];
    uint64_t tag = 0;
    memcpy(&tag, placement->before + sizeof placement->before - waste->tag_offset, waste->tag_size);
    return (size_t)(tag & ~(uint64_t)7);
}

/* Has every block a header of this shape, with a size that holds its payload and fits the heap? */
static bool headers_fit(const struct waste *waste, const struct result *result)
{
    for (size_t i = 0; i < result->served; i++) {
        const struct placement *placement = &result->placements[i];
        const size_t size = result->trace->requests[i].size,
                     block = waste_block_size(waste, result, i);
        if (size && (placement->offset < waste->tag_offset || block < size + waste->tag_offset ||
                     block > placement->heap_bytes - placement->offset + waste->tag_offset))
            return false;
    }
    return true;
}

static void find_headers(struct waste *waste, const struct result *result)
{
    static const struct {
        size_t tag_size, tag_offset;
    } shapes[] = {{4, 4}, {8, 8}, {4, 8}, {8, 16}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        waste->tag_size = shapes[i].tag_size;
        waste->tag_offset = shapes[i].tag_offset;
        if (headers_fit(waste, result))
            return;
    }
    waste->tag_size = waste->tag_offset = 0;
}

static struct extent extent_after(const struct waste *waste, const struct result *result,
                                  size_t index)
{
    const size_t size = result->trace->requests[index].size,
                 start = result->placements[index].offset;
    return size ? (struct extent){start, start + size, waste_block_size(waste, result, index),
                                  result->trace->requests[index].kind == REQUEST_REALLOC}
                : (struct extent){0};
}

size_t block_end(const struct waste *waste, const struct extent *extent)
{
    return extent->block_size ? extent->start - waste->tag_offset + extent->block_size
                              : extent->end;
}

/* Finds the peak, the reach, and the last needless growth. */
static void follow_replay(const struct result *result, struct waste *waste)
{
    const struct trace *trace = result->trace;
    struct occupancy occupancy = {.extents =
                                      new_array(trace->slot_count, sizeof *occupancy.extents),
                                  .edges = bitmap_new(waste->heap_bytes + SMALL_GAP + 1)};
    for (size_t i = 0; i < result->served; i++) {
        const struct request *request = &trace->requests[i];
        const size_t heap_before = result->placements[i ? i - 1 : 0].heap_bytes;
        const size_t free_bytes = heap_before - occupancy.payload_bytes - occupancy.gap_bytes;
        if (result->placements[i].heap_bytes > heap_before && request->size &&
            free_bytes >= request->size) {
            waste->needless_growth = request;
            waste->free_bytes_then = free_bytes;
        }
        struct extent *extent = &occupancy.extents[request->slot];
        occupancy_set(&occupancy, *extent, false);
        *extent = extent_after(waste, result, i);
        occupancy_set(&occupancy, *extent, true);
        if (request->size && block_end(waste, extent) > waste->reach)
            waste->reach = smaller(block_end(waste, extent), waste->heap_bytes);
        if (occupancy.payload_bytes > waste->parts[PART_PAYLOAD] || !result->valid) {
            waste->parts[PART_PAYLOAD] = occupancy.payload_bytes;
            waste->peak = i;
        }
    }
    free(occupancy.extents);
    free(occupancy.edges);
}

static int by_start(const void *a, const void *b)
{
    const struct extent *left = a, *right = b;
    return COMPARE(left->start, right->start);
}

struct extent *live_extents(const struct waste *waste, const struct result *result, size_t index,
                            size_t *count)
{
    const struct trace *trace = result->trace;
    struct extent *extents = new_array(trace->slot_count, sizeof *extents);
    for (size_t i = 0; i < index; i++)
        extents[trace->requests[i].slot] = extent_after(waste, result, i);
    *count = 0;
    for (size_t slot = 0; slot < trace->slot_count; slot++)
        if (extents[slot].end)
            extents[(*count)++] = extents[slot];
    qsort(extents, *count, sizeof *extents, by_start);
    return extents;
}

struct hole {
    size_t size;
    size_t neighbour; /* the size of the payload after it */
};

static int by_size(const void *a, const void *b)
{
    const struct hole *left = a, *right = b;
    return COMPARE(left->size, right->size);
}

struct holes holes_before(const struct waste *waste, const struct result *result, size_t index)
{
    const size_t heap = result->placements[index ? index - 1 : 0].heap_bytes;
    /* Without headers, a space also holds the tags of its two neighbours. */
    const size_t roomy = result->trace->requests[index].size + 2 * SMALL_GAP;
    const size_t needed =
        waste->tag_size ? smaller(waste_block_size(waste, result, index), roomy) : roomy;
    struct holes holes = {.growth = result->placements[index].heap_bytes - heap};
    size_t count;
    struct extent *extents = live_extents(waste, result, index, &count);

    struct hole *sizes = new_array(count + 1, sizeof *sizes);
    for (size_t i = 0, end = 0; i <= count; i++) {
        const size_t start = i < count ? extents[i].start - waste->tag_offset : heap;
        const size_t size = start > end + (waste->tag_size && i ? 0 : SMALL_GAP) ? start - end : 0;
        holes.top = size;
        holes.bytes += size;
        holes.fitting_bytes += size >= needed ? size : 0;
        holes.largest = larger(holes.largest, size);
        if (size)
            sizes[holes.count++] =
                (struct hole){size, i < count ? extents[i].end - extents[i].start : 0};
        end = i < count ? block_end(waste, &extents[i]) : end;
    }
    qsort(sizes, holes.count, sizeof *sizes, by_size);
    for (size_t i = 0, sum = 0; 2 * sum < holes.bytes; sum += sizes[i++].size) {
        holes.usual = sizes[i].size;
        holes.neighbour = sizes[i].neighbour;
    }
    for (size_t i = 0; i < holes.count; i++)
        holes.usual_count += sizes[i].size + holes.usual / 8 - holes.usual <= holes.usual / 4;
    free(sizes);
    free(extents);
    return holes;
}

static void divide_peak(const struct result *result, struct waste *waste)
{
    size_t count, end = 0;
    struct extent *extents = live_extents(waste, result, waste->peak + 1, &count);
    for (size_t i = 0; i < count; i++) {
        const struct extent *extent = &extents[i];
        const size_t start = extent->start - waste->tag_offset, gap = start > end ? start - end : 0;
        const bool is_hole = gap > SMALL_GAP || (waste->tag_size && end);
        waste->parts[is_hole ? PART_HOLES : PART_GAPS] += gap;
        if (is_hole && gap > waste->largest_hole)
            waste->largest_hole = gap;
        /* A broken allocator's blocks may overlap. */
        const size_t limit = i + 1 < count ? extents[i + 1].start : SIZE_MAX;
        const size_t next_end =
            extent->block_size ? smaller(start + extent->block_size, limit) : extent->end;
        waste->parts[PART_GAPS] += next_end - end - gap - (extent->end - extent->start);
        end = next_end;
    }
    const size_t heap_at_peak = result->placements[waste->peak].heap_bytes;
    if (!result->valid && waste->reach > end) { /* Freed blocks may be what filled the heap. */
        waste->parts[PART_HOLES] += waste->reach - end;
        if (waste->reach - end > waste->largest_hole)
            waste->largest_hole = waste->reach - end;
        end = waste->reach;
    }
    waste->parts[PART_TOP] = heap_at_peak - end;
    waste->parts[PART_LATER] = waste->heap_bytes - heap_at_peak;
    free(extents);
}

struct waste waste_measure(const struct result *result)
{
    struct waste waste = {.heap_bytes = result->placements[result->served - 1].heap_bytes};
    find_headers(&waste, result);
    follow_replay(result, &waste);
    divide_peak(result, &waste);
    return waste;
}
