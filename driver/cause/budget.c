/* budget.c - Estimates what each step of the search costs, from figures that never vary. */
#include "driver/cause/budget.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/child.h"
#include "driver/run/outcome.h"

#define PROCESS_WORK 800.0
#define WORK_PER_SECOND 1.5e6 /* A hang is noticed a little after its limit. */
#define STEPS_PER_UNIT 50.0
#define BYTES_PER_UNIT 4000.0
#define LIVE_BLOCKS_PER_UNIT 1000.0 /* A request may search them all. */

/* Weak, so that tests under an emulator can link in their own. */
__attribute__((weak)) const double search_secs = 20;

static double work, deadline = INFINITY;

double work_done(void)
{
    return work;
}

bool is_over_budget(double limit)
{
    return work >= limit || (isfinite(limit) && search_is_out_of_time());
}

void count_steps(size_t steps)
{
    work += (double)steps / STEPS_PER_UNIT;
}

void count_run(const struct trace *trace, const struct outcome *outcome, double hang_secs)
{
    const double request_work = 0.5 + (double)trace->slot_count / LIVE_BLOCKS_PER_UNIT;
    work += PROCESS_WORK + (outcome->fault == FAULT_HANG ? hang_secs * WORK_PER_SECOND : 0);
    for (enum pass pass = PASS_FIRST_CHECK; pass <= outcome->pass; pass++) {
        const size_t done = pass < outcome->pass ? trace->count : outcome->requests_done;
        for (size_t i = 0; i < smaller(done, trace->count); i++)
            work += request_work + (double)trace->requests[i].size / BYTES_PER_UNIT;
    }
}

void start_search(void)
{
    deadline = charged_seconds() + search_secs;
}

bool search_is_out_of_time(void)
{
    return charged_seconds() > deadline;
}
