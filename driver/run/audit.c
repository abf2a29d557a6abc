/* audit.c - Holds the child's record to the trace, and to the addresses that were returned. */
#include "driver/run/audit.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/bare_replay.h"
#include "driver/run/live.h"
#include "driver/run/outcome.h"
#include "driver/run/run.h"
#include "memlib.h"

/* Later stages use these as indexes. */
static bool is_in_range(const struct run *run, const struct outcome *outcome)
{
    const size_t count = run->trace->count;
    return (unsigned)outcome->fault <= FAULT_LAST && (unsigned)outcome->pass <= PASS_TIMED &&
           (unsigned)outcome->call <= CALL_CALLOC_TEST &&
           outcome->request < count + (outcome->call != CALL_REQUEST) &&
           outcome->requests_done <= count + 1 && outcome->requests_clean <= count + 1 &&
           outcome->crash.frame_count <= MAX_FRAMES + 1 &&
           (!outcome->heap_refused || run->setting.sparse);
}

static bool has_ended_as_planned(const struct run *run, const struct outcome *outcome)
{
    const bool is_timed = run->last_pass == PASS_TIMED && !run->untimed;
    return outcome->pass == run->last_pass &&
           (!is_timed || (outcome->secs > 0 && isfinite(outcome->secs)));
}

static bool all_fit_in(const struct trace *trace, const size_t *offsets, size_t heap_bytes)
{
    for (size_t i = 0; i < trace->count; i++) {
        const size_t size = trace->requests[i].size;
        if (size && (offsets[i] > heap_bytes || size > heap_bytes - offsets[i]))
            return false;
    }
    return true;
}

static bool all_lie_apart(const struct trace *trace, const size_t *offsets, size_t heap_bytes)
{
    struct live live = live_create(trace->slot_count, heap_bytes + 1);
    bool are_apart = true;
    for (size_t i = 0; are_apart && i < trace->count; i++) {
        const struct request *request = &trace->requests[i];
        const struct block block = {.payload =
                                        (unsigned char *)((uintptr_t)mem_heap_lo() + offsets[i]),
                                    .size = request->size};
        live_remove(&live, request->slot);
        are_apart = !block.size || !live_overlap(&live, &block);
        live_add(&live, request->slot, block);
    }
    live_destroy(&live);
    return are_apart;
}

/* Only a stranger would also change the addresses to fit, so only then is their overlap checked. */
static bool is_heap_size_possible(const struct run *run, const size_t *offsets,
                                  const struct outcome *outcome)
{
    const size_t bytes = outcome->heap_bytes;
    if (bytes < outcome->peak_bytes || bytes > run->setting.max_heap)
        return false;
    return run->first_pass == PASS_TIMED ||
           (all_fit_in(run->trace, offsets, bytes) && (!run->is_confined || run->setting.sparse ||
                                                       all_lie_apart(run->trace, offsets, bytes)));
}

static void refuse(struct outcome *outcome, const char *why)
{
    *outcome = (struct outcome){.fault = FAULT_RECORD, .replays = 1, .finished = true};
    snprintf(outcome->detail, sizeof outcome->detail,
             "or a later call wrote over the driver's own data: %s", why);
}

void audit(const struct run *run, const size_t *offsets, struct outcome *outcome)
{
    outcome->detail[sizeof outcome->detail - 1] = '\0';
    outcome->crash.place[sizeof outcome->crash.place - 1] = '\0';
    if (!is_in_range(run, outcome)) {
        refuse(outcome, "the record of the run makes no sense");
        return;
    }
    /* Under --stress a request may be refused, so the trace does not settle the peak. */
    if (outcome->fault || outcome->heap_refused || run->setting.stress ||
        run->allocator == &libc_allocator)
        return;
    outcome->peak_bytes = trace_exact_peak(run->trace);
    if (!has_ended_as_planned(run, outcome))
        refuse(outcome, "the run did not come to its end");
    else if (!is_heap_size_possible(run, offsets, outcome))
        refuse(outcome, format_text("a heap of %zu bytes cannot hold the blocks that it returned",
                                    outcome->heap_bytes));
}
