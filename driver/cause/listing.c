/* listing.c - Keeps the code addresses of a log in order, and looks up their source lines. */
#include "driver/cause/listing.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "driver/run/allocator.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"

#define HELPER_LINES 5 /* with its first and its last */

/* The lines that have not run are found by looking up an address every few bytes. */
#define STRIDE 8
#define TAIL 2048 /* beyond the last code that ran */
#define MOST_SAMPLES 20000

#define CALL_BYTES 5 /* A call instruction is no longer. */

void listing_free(struct listing *listing)
{
    free(listing->codes);
    free(listing->lines);
}

/* Where the code is, or would go. */
static size_t position_of(const struct listing *listing, uint32_t code)
{
    size_t low = 0;
    for (size_t high = listing->count; low < high;) {
        if (listing->codes[(low + high) / 2].code < code)
            low = (low + high) / 2 + 1;
        else
            high = (low + high) / 2;
    }
    return low;
}

static void add_code(struct listing *listing, uint32_t code, bool starts_block, enum run_kind kind)
{
    const size_t at = position_of(listing, code);
    if (at == listing->count || listing->codes[at].code != code) {
        listing->codes = grow_array(listing->codes, listing->count, sizeof *listing->codes);
        memmove(&listing->codes[at + 1], &listing->codes[at],
                (listing->count++ - at) * sizeof *listing->codes);
        listing->codes[at] = (struct listed_code){.code = code, .starts_block = starts_block};
    }
    struct listed_code *entry = &listing->codes[at];
    if (entry->last_run == listing->failing + listing->passing)
        return;
    entry->last_run = listing->failing + listing->passing;
    entry->failing += kind == RUN_FAILING;
    entry->passing += kind == RUN_PASSING;
}

void listing_add(struct listing *listing, const struct event *from, const struct event *to,
                 enum run_kind kind)
{
    listing->failing += kind == RUN_FAILING;
    listing->passing += kind == RUN_PASSING;
    for (const struct event *event = from; event < to; event++) {
        if (event->code)
            add_code(listing, event->code, event->kind == EVENT_BLOCK, kind);
        if (event->kind == EVENT_ENTER && event->frame)
            add_code(listing, (uint32_t)event->address, false, kind);
    }
}

static void add_source_line(struct listing *listing, const struct source_line *place)
{
    for (size_t i = listing->line_count; i--;)
        if (is_same_line(&listing->lines[i], place))
            return;
    APPEND(listing->lines, listing->line_count, *place);
}

bool listing_resolve(struct listing *listing, const struct allocator *allocator)
{
    if (!listing->count)
        return true;
    const uint32_t first = listing->codes[0].code, last = listing->codes[listing->count - 1].code;
    const size_t count = 2 * listing->count + smaller((last + TAIL - first) / STRIDE, MOST_SAMPLES);
    uintptr_t *offsets = new_array(count, sizeof *offsets);
    for (size_t i = 0; i < count; i++)
        offsets[i] = i < 2 * listing->count ? listing->codes[i % listing->count].code -
                                                  (i < listing->count ? 0 : CALL_BYTES)
                                            : first + (i - 2 * listing->count) * STRIDE;
    struct code_place *places = source_lines_find(allocator, offsets, count);
    for (size_t i = 0; places && i < count; i++) {
        if (i < listing->count) {
            listing->codes[i].place = places[i].lines[0];
            listing->codes[i].line_before = places[listing->count + i].lines[0].line;
        }
        if (places[i].lines[0].line)
            add_source_line(listing, places[i].lines);
    }
    const bool works = places != NULL;
    free(places);
    free(offsets);
    return works;
}

const struct source_line *listing_line(const struct listing *listing, uint32_t code)
{
    static const struct source_line nowhere;
    const size_t at = position_of(listing, code);
    return at < listing->count && listing->codes[at].code == code ? &listing->codes[at].place
                                                                  : &nowhere;
}

struct source_line listing_test_after(const struct listing *listing, uint32_t code)
{
    struct source_line test = *listing_line(listing, code);
    size_t at = position_of(listing, code + 1);
    while (at < listing->count && !listing->codes[at].starts_block)
        at++;
    if (at < listing->count && is_same_function(&listing->codes[at].place, &test))
        test.line = listing->codes[at].line_before;
    return test;
}

size_t listing_count(const struct listing *listing, const struct source_line *place, uint32_t first,
                     uint32_t last)
{
    size_t count = 0;
    for (size_t i = 0; i < listing->line_count; i++) {
        const struct source_line *each = &listing->lines[i];
        count += each->line >= first && each->line <= last && is_same_function(each, place);
    }
    return count;
}

bool listing_is_helper(const struct listing *listing, const struct source_line *place)
{
    return listing_count(listing, place, 1, UINT32_MAX) <= HELPER_LINES;
}
