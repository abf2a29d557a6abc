/*
 * shrink.c - Makes a failing trace small, by delta debugging. Each step runs a smaller candidate,
 * and keeps it if it still has the same kind of fault, in the same function of the allocator.
 */
#include "driver/cause/shrink.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/cause/budget.h"
#include "driver/input/trace.h"
#include "driver/input/trace_file.h"
#include "driver/run/allocator.h"
#include "driver/run/child.h"
#include "driver/run/damage.h"
#include "driver/run/outcome.h"
#include "driver/run/replay.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/second_try.h"

/*
 * A trace that fills the heap needs many blocks, so it stays long. To save time, only parts of at
 * least this fraction are dropped from it.
 */
#define FULL_HEAP_PARTS 16

/* To wait HANG_SECS for each candidate would take too long. A longer wait confirms a hang. */
#define HASTY_HANG_SECS 0.04

#define PROGRESS_EVERY_SECS 0.5

struct failure {
    enum fault fault;
    int status;
    enum call call;
    enum request_kind kind;
    enum pass pass;
    bool out_of_heap, is_full;
    size_t requests; /* those after this many played no part */
};

struct shrinker {
    struct run run;
    const struct shrink_goal *goal;
    struct trace best; /* No id in it is used for two blocks. */
    struct failure wanted;
    double work_limit, next_progress;
    size_t tries, successes;
};

/* ---- Trying a candidate ---- */

static struct failure failure_of(const struct shrinker *shrinker, const struct trace *trace,
                                 enum pass last_pass)
{
    struct run run = shrinker->run;
    run.trace = trace;
    if (last_pass < run.last_pass)
        run.last_pass = last_pass;

    struct outcome outcome = run_trace(&run), damage;
    count_run(trace, &outcome, run.limits.hang_secs);
    if (outcome.fault == FAULT_DAMAGE && find_first_damage(&run, &outcome, &damage)) {
        outcome = damage;
        count_run(trace, &damage, run.limits.hang_secs);
    }
    const bool in_request = outcome.call == CALL_REQUEST && outcome.request < trace->count;
    return (struct failure){
        .fault = outcome.fault,
        .status = outcome.status,
        .call = outcome.call,
        .kind = in_request ? trace->requests[outcome.request].kind : REQUEST_ALLOC,
        .pass = outcome.pass,
        .out_of_heap = ran_out_of_heap(&outcome),
        .is_full = filled_heap(&run, &outcome),
        .requests = outcome.pass != PASS_FIRST_CHECK ? trace->count
                    : in_request                     ? outcome.request + 1
                    : outcome.call == CALL_INIT      ? 1
                                                     : trace->count,
    };
}

static bool is_same_failure(struct failure a, struct failure b)
{
    return a.fault == b.fault && a.status == b.status && a.call == b.call && a.kind == b.kind &&
           a.out_of_heap == b.out_of_heap && a.is_full == b.is_full;
}

/*
 * Copies the first `count` requests, less those marked in `dropped`, which may be NULL. Blocks get
 * new ids. When the request that made a block is dropped, so are its other requests: else a realloc
 * would become realloc(NULL).
 */
static struct trace copy_of(const struct trace *from, size_t count, const bool *dropped)
{
    struct trace copy = trace_new(from->path);
    size_t *ids = new_array(from->slot_count, sizeof *ids); /* each plus one, or 0 for no block */
    bool *was_live = new_array(from->slot_count, sizeof *was_live);
    for (size_t i = 0; i < count; i++) {
        const struct request *request = &from->requests[i];
        size_t *id = &ids[request->slot];
        if (!dropped || !dropped[i]) {
            if (!*id && request->kind != REQUEST_FREE && !was_live[request->slot])
                *id = copy.id_count + 1;
            if (*id || !request->slot)
                trace_add(&copy, request->kind, *id - 1, request->size);
        }
        was_live[request->slot] = !request_ends_block(request);
        if (request_ends_block(request))
            *id = 0;
    }
    free(was_live);
    free(ids);
    return copy;
}

static void save_best(const struct shrinker *shrinker)
{
    if (shrinker->goal->draft)
        trace_save(&shrinker->best, shrinker->goal->draft);
}

static bool out_of_time(const struct shrinker *shrinker)
{
    return charged_seconds() > shrinker->run.limits.deadline ||
           is_over_budget(shrinker->work_limit);
}

static void show_progress(struct shrinker *shrinker)
{
    if (!shrinker->goal->on_progress || charged_seconds() < shrinker->next_progress)
        return;
    shrinker->next_progress = charged_seconds() + PROGRESS_EVERY_SECS;
    shrinker->goal->on_progress(shrinker->best.count, shrinker->tries);
}

/* Frees the candidate. Returns whether it fails in the same way, and so is the new best. */
static bool try_candidate(struct shrinker *shrinker, struct trace candidate)
{
    struct failure failure = {.fault = FAULT_NONE};
    if (candidate.count && !out_of_time(shrinker))
        failure = failure_of(shrinker, &candidate, shrinker->wanted.pass);
    const bool better = is_same_failure(failure, shrinker->wanted);
    shrinker->tries++;
    if (better) {
        trace_free(&shrinker->best);
        shrinker->best = copy_of(&candidate, failure.requests, NULL);
        shrinker->successes++;
        save_best(shrinker);
    }
    trace_free(&candidate);
    show_progress(shrinker);
    return better;
}

/* ---- Ways to make a trace smaller ---- */

enum unit { BLOCKS, REQUESTS };

static size_t unit_count(const struct trace *trace, enum unit unit)
{
    return unit == BLOCKS ? trace->id_count : trace->count;
}

static bool try_dropping(struct shrinker *shrinker, enum unit unit, size_t first, size_t count)
{
    const struct trace *best = &shrinker->best;
    bool *dropped = new_array(best->count, sizeof *dropped);
    for (size_t i = 0; i < best->count; i++)
        dropped[i] = (unit == BLOCKS ? (size_t)best->requests[i].id : i) - first < count;
    const struct trace candidate = copy_of(best, best->count, dropped);
    free(dropped);
    return try_candidate(shrinker, candidate);
}

/* Tries to drop each half, then each quarter, and so on down to ranges of `least` units. */
static void drop_ranges(struct shrinker *shrinker, enum unit unit, size_t least)
{
    for (size_t count = unit_count(&shrinker->best, unit); count > least;) {
        count = (count + 1) / 2;
        size_t first = 0;
        while (first < unit_count(&shrinker->best, unit) && !out_of_time(shrinker))
            if (!try_dropping(shrinker, unit, first, count))
                first += count;
    }
}

/* Lowers each request's size by bisection. It stops at 1, since a size of 0 has another meaning. */
static void lower_sizes(struct shrinker *shrinker)
{
    for (size_t i = 0; i < shrinker->best.count; i++) {
        size_t too_low = 0;
        while (i < shrinker->best.count && shrinker->best.requests[i].size > too_low + 1 &&
               !out_of_time(shrinker)) {
            const size_t size =
                too_low ? too_low + (shrinker->best.requests[i].size - too_low) / 2 : 1;
            struct trace candidate = copy_of(&shrinker->best, shrinker->best.count, NULL);
            candidate.requests[i].size = size;
            if (!try_candidate(shrinker, candidate))
                too_low = size;
        }
    }
}

/* ---- The search ---- */

static void search(struct shrinker *shrinker, const struct trace *trace)
{
    trace_free(&shrinker->best);
    shrinker->best = copy_of(trace, shrinker->wanted.requests, NULL);
    save_best(shrinker);
    if (shrinker->wanted.is_full) {
        /* Whole blocks only: without its frees, a trace would fill any allocator's heap. */
        drop_ranges(shrinker, BLOCKS, shrinker->best.id_count / FULL_HEAP_PARTS + 1);
        return;
    }
    size_t before;
    do {
        before = shrinker->successes;
        drop_ranges(shrinker, BLOCKS, 1);
        drop_ranges(shrinker, REQUESTS, 1);
        if (!shrinker->goal->is_rough)
            lower_sizes(shrinker);
    } while (shrinker->successes > before);
}

/* Was the best trace's hang a real one, and not just a slow call? */
static bool hang_is_confirmed(const struct shrinker *shrinker, double hang_secs)
{
    struct shrinker patient = *shrinker;
    patient.run.limits = (struct time_limits){.hang_secs = hang_secs, .deadline = INFINITY};
    return failure_of(&patient, &shrinker->best, shrinker->wanted.pass).fault == FAULT_HANG;
}

enum shrink_end shrink(const struct result *failed, const struct shrink_goal *goal,
                       struct trace *small)
{
    struct shrinker shrinker = {.run = run_again(&failed->run), .goal = goal};
    struct time_limits *limits = &shrinker.run.limits;
    limits->deadline = INFINITY;
    if (goal->is_rough)
        limits->hang_secs = HASTY_HANG_SECS;
    if (failed->outcome.fault == FAULT_TIME_LIMIT)
        return SHRINK_TOO_SLOW;
    shrinker.wanted = failure_of(&shrinker, failed->trace, failed->outcome.pass);
    if (!shrinker.wanted.fault)
        return SHRINK_NO_FAILURE;

    shrinker.best = trace_new(failed->trace->path);
    limits->deadline = charged_seconds() + goal->secs;
    limits->hang_secs = HASTY_HANG_SECS;
    shrinker.work_limit = work_done() + goal->work;
    search(&shrinker, failed->trace);
    if (shrinker.wanted.fault == FAULT_HANG && !goal->is_rough &&
        !hang_is_confirmed(&shrinker, SHORT_HANG_SECS)) {
        limits->hang_secs = HANG_SECS;
        search(&shrinker, failed->trace);
    }
    *small = shrinker.best;
    return out_of_time(&shrinker) ? SHRINK_OUT_OF_TIME : SHRINK_DONE;
}

bool needs_strict(const struct result *failed, const struct trace *small)
{
    struct run run = run_again(&failed->run);
    run.trace = small;
    run.limits.deadline = INFINITY;
    run.setting.conditions =
        course_conditions() | (failed->course_misses_it ? 0 : WITH(CONDITION_PLAIN_FILL));
    if (run_is_ilp32_retry(&failed->run) || failed->run.setting.conditions)
        return false;
    if (!run_trace(&run).fault)
        return true;
    run.allocator = build.ilp32.plain;
    return run.allocator && !run_trace(&run).fault;
}
