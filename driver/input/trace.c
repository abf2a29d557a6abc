/* trace.c - A legal sequence of heap requests, and how to build and write one. */
#include "driver/input/trace.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/random.h"
#include "driver/base/text.h"
#include "driver/base/util.h"

/* The id -> slot table comes in pages, so that one large id costs one page. */
#define PAGE_IDS 8192
#define PAGE_COUNT (TRACE_MAX_IDS / PAGE_IDS + 1)

struct trace trace_new(const char *path)
{
    const char *shown = printable(path);
    return (struct trace){.path = shown,
                          .name = file_name(shown),
                          .real_path = path,
                          .weight = WEIGHT_BOTH,
                          .slot_count = 1,
                          .slot_pages = new_array(PAGE_COUNT, sizeof(uint32_t *))};
}

void trace_free(struct trace *trace)
{
    for (size_t page = 0; page <= trace->id_count / PAGE_IDS; page++)
        free(trace->slot_pages[page]);
    free(trace->slot_pages);
    free(trace->spare_slots);
    free(trace->requests);
}

static uint32_t *slot_of(struct trace *trace, size_t id)
{
    if (id >= trace->id_count)
        trace->id_count = id + 1;
    uint32_t **page = &trace->slot_pages[id / PAGE_IDS];
    if (!*page)
        *page = new_array(PAGE_IDS, sizeof **page);
    return &(*page)[id % PAGE_IDS];
}

static uint32_t slot_take(struct trace *trace)
{
    return trace->spare_count ? trace->spare_slots[--trace->spare_count]
                              : (uint32_t)trace->slot_count++;
}

const char *trace_append(struct trace *trace, struct request request)
{
    if (trace->count == TRACE_MAX_REQUESTS)
        return "is past the limit of 50 million requests";
    request.slot = 0;
    if (request.id != NULL_ID) {
        uint32_t *slot = slot_of(trace, (size_t)request.id);
        if (*slot && request.kind == REQUEST_ALLOC)
            return "allocates an id that is already live";
        if (!*slot && request.kind == REQUEST_FREE)
            return "frees an id that is not live";
        request.slot = *slot ? *slot : slot_take(trace);
        *slot = request_ends_block(&request) ? 0 : request.slot;
        if (!*slot)
            APPEND(trace->spare_slots, trace->spare_count, request.slot);
    }
    APPEND(trace->requests, trace->count, request);
    return NULL;
}

bool trace_is_live(struct trace *trace, size_t id)
{
    return *slot_of(trace, id) != 0;
}

void trace_add(struct trace *trace, enum request_kind kind, size_t id, size_t size)
{
    const struct request request = {.kind = kind,
                                    .id = (int32_t)id,
                                    .size = size,
                                    .line = (uint32_t)(TRACE_HEADER_LINES + trace->count + 1)};
    const char *problem = trace_append(trace, request);
    if (problem)
        die("%s: `%s` %s", trace->path, request_text(&request).text, problem);
}

void trace_balance(struct trace *trace)
{
    for (size_t id = 0; id < trace->id_count; id++)
        if (trace_is_live(trace, id))
            trace_add(trace, REQUEST_FREE, id, 0);
}

void trace_perturb(struct trace *trace, uint64_t seed)
{
    /* Whole thousandths, so that every platform rounds alike. */
    const size_t change = 50 + random_below(&seed, 151);
    const size_t factor = random_below(&seed, 2) ? 1000 + change : 1000 - change;
    for (size_t i = 0; i < trace->count; i++) {
        size_t *size = &trace->requests[i].size;
        if (*size <= SIZE_MAX / 2)
            *size = *size / 1000 * factor + (*size % 1000 * factor + 500) / 1000;
    }
}

void trace_find_peak(struct trace *trace, size_t alignment)
{
    double *sizes = new_array(trace->slot_count, sizeof *sizes), live = 0;
    trace->peak_bytes = 0;
    for (size_t i = 0; i < trace->count; i++) {
        const struct request *request = &trace->requests[i];
        const size_t padding = -request->size % alignment;
        live += (double)request->size + (double)padding - sizes[request->slot];
        sizes[request->slot] = (double)request->size + (double)padding;
        if (live - (double)(alignment - 1) > trace->peak_bytes) { /* The last needs no padding. */
            trace->peak_bytes = live - (double)(alignment - 1);
            trace->peak_line = request->line;
        }
    }
    free(sizes);
}

static size_t scaled_down(size_t size, unsigned shift, size_t floor)
{
    return size >> shift > floor ? size >> shift : smaller(size, floor);
}

size_t trace_exact_peak(const struct trace *trace)
{
    struct trace exact = *trace;
    trace_find_peak(&exact, 1);
    return (size_t)exact.peak_bytes;
}

double trace_total_bytes(const struct trace *trace, unsigned shift, size_t floor)
{
    double total = 0;
    for (size_t i = 0; i < trace->count; i++)
        total += (double)scaled_down(trace->requests[i].size, shift, floor);
    return total;
}

void trace_scale_down(struct trace *trace, unsigned shift, size_t floor)
{
    for (size_t i = 0; i < trace->count; i++)
        trace->requests[i].size = scaled_down(trace->requests[i].size, shift, floor);
}

size_t previous_request(const struct trace *trace, size_t index)
{
    for (size_t i = index; i--;)
        if (trace->requests[i].slot == trace->requests[index].slot)
            return request_ends_block(&trace->requests[i]) ? index : i;
    return index;
}

const char *trace_checksum(const struct trace *trace)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < trace->count; i++) {
        const struct request *request = &trace->requests[i];
        uint64_t state = sum + request->kind + ((uint64_t)request->slot << 8);
        state = random_next(&state) + request->size;
        sum = random_next(&state);
    }
    return format_text("%016" PRIx64, sum);
}

void trace_write(const struct trace *trace, FILE *out)
{
    fprintf(out, "%d\n%zu\n%zu\n1\n", (int)trace->weight, trace->id_count, trace->count);
    for (size_t i = 0; i < trace->count; i++)
        fprintf(out, "%s\n", request_text(&trace->requests[i]).text);
}

struct request_text request_text(const struct request *request)
{
    struct request_text result;
    snprintf(result.text, sizeof result.text, "%c %" PRId32 " %zu", (char)request->kind,
             request->id, request->size);
    if (request->kind == REQUEST_FREE)
        *strrchr(result.text, ' ') = '\0';
    return result;
}

const char *request_function(const struct request *request)
{
    if (request->kind == REQUEST_ALLOC)
        return "mm_malloc";
    return request->kind == REQUEST_FREE ? "mm_free" : "mm_realloc";
}
