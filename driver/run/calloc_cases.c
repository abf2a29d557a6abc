/* calloc_cases.c - The calls that test calloc, and how they look to the search for a cause. */
#include "driver/run/calloc_cases.h"

#include <stddef.h>
#include <stdint.h>

#include "driver/base/text.h"
#include "driver/input/trace.h"

#define CALLS (2 * CALLOC_CASES - 1)

/* Each size comes twice, so that the second call can get the first one's memory. */
const struct calloc_case calloc_cases[CALLOC_CASES] = {
    {1, 1},
    {1, 1},
    {7, 3},
    {7, 3},
    {8, 8},
    {8, 8},
    {100, 12},
    {100, 12},
    {3, 2731},
    {3, 2731},
    {16, SIZE_MAX / 16 + 2},
};

struct trace with_calloc_test(const struct trace *trace)
{
    struct trace copy = trace_new(trace->path);
    for (size_t i = 0; i < trace->count; i++)
        trace_append(&copy, trace->requests[i]);
    const size_t id = copy.id_count;
    for (size_t call = 0; call < CALLS; call++) {
        const struct calloc_case *each = &calloc_cases[call / 2];
        if (call % 2)
            trace_add(&copy, REQUEST_FREE, id, 0);
        else
            trace_add(&copy, REQUEST_ALLOC, id, each->count * each->size);
    }
    return copy;
}

const char *calloc_test_words(const struct trace *copy, const struct request *request)
{
    const struct request *first = copy->requests + copy->count - CALLS;
    if (request < first)
        return NULL;
    const size_t call = (size_t)(request - first);
    const struct calloc_case *each = &calloc_cases[call / 2];
    return format_text("%smm_calloc(%zu, %zu)", call % 2 ? "the mm_free after " : "", each->count,
                       each->size);
}
