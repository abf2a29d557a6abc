/*
 * study.c - A failing trace may be too short to show the layout, and shows it damaged. This one
 * starts with the requests that are easiest to get right.
 */
#include "driver/watch/study.h"

#include <stddef.h>
#include <stdint.h>

#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/learn.h"

/* Several are alike, so that a list gets several blocks. The large ones make the heap grow. */
static const size_t sizes[] = {200, 40,  300, 136, 72,   152, 56,   144, 24,
                               168, 500, 32,  100, 1200, 48,  6000, 90,  9000};

static struct trace study_trace(void)
{
    const size_t count = COUNT_OF(sizes);
    struct trace trace = trace_new("study");
    for (size_t id = 0; id < count; id++)
        trace_add(&trace, REQUEST_ALLOC, id, sizes[id]);
    for (size_t id = 1; id < count; id += 2) /* Free blocks with no free neighbour. */
        trace_add(&trace, REQUEST_FREE, id, 0);
    for (size_t id = 1; id < count; id += 4) /* They are used again, and split. */
        trace_add(&trace, REQUEST_ALLOC, id, sizes[id] / 2);
    for (size_t id = 2; id < count; id += 2) /* These coalesce. */
        trace_add(&trace, REQUEST_FREE, id, 0);
    for (size_t id = 2; id < count; id += 2) /* Any damage shows now. */
        trace_add(&trace, REQUEST_ALLOC, id, sizes[id - 1]);
    trace_balance(&trace);
    return trace;
}

struct layout study_layout(const struct result *result, uint64_t heap)
{
    struct trace trace = study_trace();
    struct layout layout = {0};
    struct execution execution;
    if (execution_record(&execution, result, &trace, PASS_FIRST_CHECK, LOG_ACCESSES)) {
        layout = learn_layout(&execution);
        const uint64_t shift = heap - execution.log->heap;
        layout.first += shift;
        if (layout.link_base > layout.tag_offset)
            layout.link_base += shift;
        execution_free(&execution);
    }
    trace_free(&trace);
    return layout;
}
