/*
 * spectrum.c - Runs many short random traces, and suspects the lines that failing ones reach and
 * passing ones do not. It needs no knowledge of allocators, and can find the place of a missing
 * statement. It finds nothing when every trace fails.
 */
#include "driver/cause/spectrum.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/random.h"
#include "driver/base/text.h"
#include "driver/cause/analysis.h"
#include "driver/cause/budget.h"
#include "driver/cause/listing.h"
#include "driver/cause/shrink.h"
#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/line_scores.h"

#define MOST_REQUESTS 24
#define MOST_SHRUNK 16 /* Later traces that fail are passed over. */
#define LARGEST_REQUEST ((size_t)64 << 10)

/* To log an event, and to list it, costs about so many steps. */
#define EVENT_STEPS 4

/* If more lines than this share the best score, all their scores are lowered in proportion. */
#define FEW_LINES 12.0
#define SHARING_POWER 4 /* A line with a little less than the best score counts as part of one. */

/* Scores are stretched toward 1 for the best line: 0 would be not at all, and 1 all the way. */
#define STRETCH 0.7

static size_t random_size(const struct trace *model, uint64_t *seed)
{
    const size_t size = model->count ? model->requests[random_below(seed, model->count)].size : 0;
    if (size && size <= LARGEST_REQUEST && random_below(seed, 2))
        return size;
    return 1 + random_below(seed, (size_t)16 << random_below(seed, 10));
}

struct trace random_trace(const struct trace *model, size_t count, uint64_t seed)
{
    bool has_realloc = false;
    for (size_t i = 0; i < model->count; i++)
        has_realloc |= model->requests[i].kind == REQUEST_REALLOC;

    struct trace trace = trace_new(model->path);
    while (trace.count < count) {
        const size_t id = random_below(&seed, trace.id_count + 1);
        if (id == trace.id_count || random_below(&seed, 3) == 0)
            trace_add(&trace, REQUEST_ALLOC, trace.id_count, random_size(model, &seed));
        else if (trace_is_live(&trace, id) && has_realloc && random_below(&seed, 2))
            trace_add(&trace, REQUEST_REALLOC, id, random_size(model, &seed));
        else if (trace_is_live(&trace, id))
            trace_add(&trace, REQUEST_FREE, id, 0);
    }
    return trace;
}

/*
 * Runs the trace. If it passes or fails as `wanted` says, adds its first `requests` to the listing,
 * and returns true.
 */
static bool add_run(struct listing *listing, const struct result *failed, const struct trace *trace,
                    size_t requests, enum run_kind wanted)
{
    struct execution execution;
    if (!execution_record(&execution, failed, trace, failed->outcome.pass, LOG_PATH))
        return false;
    count_run(trace, &execution.outcome, execution.hang_secs);
    count_steps(EVENT_STEPS * execution.log->count);
    const struct event *end = execution.log->events;
    for (size_t calls = 0; end < execution.log->events + execution.log->count && calls <= requests;
         end++)
        calls += end->kind == EVENT_RETURN && failed->outcome.pass == PASS_FIRST_CHECK;
    const bool is_wanted = (execution.outcome.fault ? RUN_FAILING : RUN_PASSING) == wanted;
    if (is_wanted)
        listing_add(listing, execution.log->events, end, wanted);
    execution_free(&execution);
    return is_wanted;
}

/*
 * A trace often passes only because it ends before the damage shows. So only the start of a passing
 * trace counts as coverage, about as long as the failing ones are. Its other requests show that the
 * start did no damage.
 */
void run_random_traces(struct listing *listing, const struct result *failed,
                       const struct trace *small)
{
    const double limit = work_done() + SPECTRUM_WORK;
    for (size_t i = 0; i < RANDOM_TRACES && !is_over_budget(limit); i++) {
        struct trace trace = random_trace(small, 1 + i % MOST_REQUESTS, i), shrunk;
        const bool passes = add_run(listing, failed, &trace, small->count + 1, RUN_PASSING);
        const struct shrink_goal goal = {
            .secs = INFINITY, .work = (limit - work_done()) / 4, .is_rough = true};
        struct result probe = *failed;
        probe.trace = &trace;
        if (!passes && listing->failing < MOST_SHRUNK &&
            shrink(&probe, &goal, &shrunk) <= SHRINK_OUT_OF_TIME) {
            add_run(listing, failed, &shrunk, shrunk.count, RUN_FAILING);
            trace_free(&shrunk);
        }
        trace_free(&trace);
    }
}

/* Ochiai's measure: 1 for code that all failing runs reach, and no passing one. */
static double ochiai(const struct listing *listing, const struct listed_code *entry)
{
    return entry->failing / sqrt((double)listing->failing * (entry->failing + entry->passing));
}

void analyze_spectrum(struct analysis *analysis, const struct listing *listing)
{
    /* Code that every run reaches scores this much, and that says nothing. */
    const double floor = ochiai(
        listing, &(struct listed_code){.failing = listing->failing, .passing = listing->passing});
    for (size_t i = 0; i < listing->count; i++) {
        const struct listed_code *entry = &listing->codes[i];
        const double score = entry->failing ? (ochiai(listing, entry) - floor) / (1 - floor) : 0;
        if (score > 0)
            raise_score(&analysis->lines, &entry->place, score);
    }
    const double best = best_score(&analysis->lines, 0).score;
    double sharers = 0;
    for (size_t i = 0; i < analysis->lines.count; i++)
        sharers += pow(analysis->lines.all[i].score / best, SHARING_POWER);
    for (size_t i = 0; i < analysis->lines.count; i++)
        analysis->lines.all[i].score *= fmin(1, FEW_LINES / sharers) / pow(best, STRETCH);
    analysis->suspects_macros =
        listing->passing < 2 * listing->failing; /* They break nearly all. */
}

char *spectrum_words(const struct listing *listing, const struct source_line *place,
                     bool counts_calls)
{
    const struct listed_code *best = NULL;
    for (size_t i = 0; i < listing->count; i++) {
        const struct listed_code *entry = &listing->codes[i];
        if (entry->failing && is_same_line(&entry->place, place) &&
            (!best || ochiai(listing, entry) > ochiai(listing, best)))
            best = entry;
    }
    if (!best)
        return NULL;
    return format_text("runs in %" PRIu32 " of %" PRIu32 " %s, and in %" PRIu32 " of %" PRIu32
                       " %s ones",
                       best->failing, listing->failing,
                       counts_calls ? "calls that lose bytes" : "failing traces of ours",
                       best->passing, listing->passing, counts_calls ? "other" : "passing");
}
