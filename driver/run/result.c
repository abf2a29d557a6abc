#include "measure.h"

#include <math.h>
#include <stdlib.h>

#include "clock.h"
#include "util.h"

static size_t placements_size(const struct trace *trace)
{
    return trace->count * sizeof(struct placement);
}

static struct result result_of(const struct run *run, const struct outcome *outcome)
{
    struct result result = {run->trace, .valid = !outcome->fault, .util = NAN, .secs = NAN};
    if (result.valid && !run->use_libc)
        result.util =
            outcome->heap_bytes ? (double)outcome->peak_bytes / (double)outcome->heap_bytes : 0;
    if (result.valid && run->last_pass == PASS_TIMED)
        result.secs = outcome->secs;
    return result;
}

/*
 * One slow trace may use much of --total-secs, but must leave each later one half its fair share.
 */
static double trace_deadline(const struct options *options, double started, size_t index,
                             size_t count)
{
    const double held_back = (double)(count - index - 1) / (double)count / 2;
    return fmin(clock_seconds() + options->trace_secs,
                started + options->total_secs * (1 - held_back));
}

struct result *measure_mm(const struct suite *suite, const struct report *report)
{
    const struct options *options = report->options;
    const double started = clock_seconds();
    struct result *results = xcalloc(suite->count, sizeof *results);
    for (size_t i = 0; i < suite->count; i++) {
        const struct trace *trace = &suite->traces[i];
        struct run run =
            run_plan(options, trace, trace_deadline(options, started, i, suite->count));
        struct placement *placements =
            options->waste || options->map_path ? shared_alloc(placements_size(trace)) : NULL;
        run.extras[PASS_FIRST_CHECK].placements = placements;

        report_trace_start(report, trace);
        const struct outcome outcome = run_trace(&run);
        results[i] = result_of(&run, &outcome);
        results[i].placements = placements;
        if (outcome.fault)
            results[i].error = explain(&run, &outcome);
        report_trace_end(report, i, &results[i], &outcome);
    }
    return results;
}

struct result *measure_libc(const struct suite *suite, const struct options *options)
{
    struct result *results = xcalloc(suite->count, sizeof *results);
    for (size_t i = 0; i < suite->count; i++) {
        struct run run = run_plan(options, &suite->traces[i], INFINITY);
        run.first_pass = run.last_pass = PASS_TIMED;
        run.use_libc = true;
        const struct outcome outcome = run_trace(&run);
        results[i] = result_of(&run, &outcome);
    }
    return results;
}

void results_destroy(struct result *results, size_t count)
{
    for (size_t i = 0; results && i < count; i++) {
        explanation_destroy(&results[i].error);
        shared_free(results[i].placements, placements_size(results[i].trace));
    }
    free(results);
}
