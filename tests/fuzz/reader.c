/*
 * reader.c - Any bytes either are refused with a place, or are a trace that survives being saved.
 */
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/text.h"
#include "driver/input/reader.h"
#include "driver/input/trace.h"
#include "tests/expect.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool read_bytes(struct trace *trace, const void *bytes, size_t size)
{
    struct texts warnings = {0};
    FILE *in = fmemopen((void *)bytes, size, "r");
    *trace = trace_new("t");
    const char *error = read_trace(trace, in, &warnings);
    fclose(in);
    EXPECT(!error || (strncmp(error, "t:", 2) == 0 && error[2] > '0' && error[2] <= '9'));
    return !error;
}

static void expect_round_trip(const struct trace *trace)
{
    char *text;
    size_t size;
    struct trace copy;
    FILE *out = open_memstream(&text, &size);
    trace_write(trace, out);
    fclose(out);
    EXPECT(read_bytes(&copy, text, size) && copy.count == trace->count &&
           copy.weight == trace->weight);
    for (size_t i = 0; i < trace->count; i++) {
        const struct request *a = &trace->requests[i], *b = &copy.requests[i];
        EXPECT(a->kind == b->kind && a->id == b->id && a->size == b->size && a->slot == b->slot);
        EXPECT(a->slot < trace->slot_count && (a->slot == 0) == (a->id == NULL_ID));
    }
    trace_free(&copy);
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct trace trace;
    if (!size)
        return 0;
    if (read_bytes(&trace, data, size))
        expect_round_trip(&trace);
    trace_free(&trace);
    arena_free(&message_arena);
    return 0;
}
