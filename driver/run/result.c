#include "result.h"

#include <math.h>
#include <stdlib.h>

#include "clock.h"
#include "driver/base/arrays.h"

static size_t placements_size(const struct trace *trace)
{
    return trace->count * sizeof(struct placement);
}

struct result result_of(const struct run *run, const struct outcome *outcome)
{
    struct result result = {run->trace, .valid = !outcome->fault, .util = NAN, .secs = NAN};
    if (result.valid && !run->use_libc)
        result.util =
            outcome->heap_bytes ? (double)outcome->peak_bytes / (double)outcome->heap_bytes : 0;
    if (result.valid && run->last_pass == PASS_TIMED)
        result.secs = outcome->secs;
    return result;
}

double trace_deadline(const struct options *options, double started, size_t index, size_t count)
{
    const double held_back = (double)(count - index - 1) / (double)count / 2;
    return fmin(clock_seconds() + options->trace_secs,
                started + options->total_secs * (1 - held_back));
}

struct result time_libc(const struct options *options, const struct trace *trace)
{
    struct run run = run_plan(options, trace, INFINITY);
    run.first_pass = run.last_pass = PASS_TIMED;
    run.use_libc = true;
    const struct outcome outcome = run_trace(&run);
    return result_of(&run, &outcome);
}

static void explanation_destroy(struct explanation *explanation)
{
    free(explanation->message);
    for (size_t i = 0; i < explanation->note_count; i++)
        free(explanation->notes[i]);
}

void results_destroy(struct result *results, size_t count)
{
    for (size_t i = 0; results && i < count; i++) {
        explanation_destroy(&results[i].error);
        shared_free(results[i].placements, placements_size(results[i].trace));
    }
    free(results);
}
