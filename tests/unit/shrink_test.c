/* shrink_test.c - The shrinker finds a small trace that fails in the same way. */
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/util.h"
#include "driver/cause/shrink.h"
#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "tests/unit/bump.h"
#include "tests/unit/unit.h"

static const struct shrink_goal patient = {.secs = INFINITY, .work = INFINITY};

/* 40 blocks, of which some are resized and some are freed. */
static struct trace long_trace(void)
{
    struct trace trace = trace_new("long.rep");
    for (size_t id = 0; id < 40; id++) {
        trace_add(&trace, REQUEST_ALLOC, id, 50 + id);
        if (id % 10 == 7)
            trace_add(&trace, REQUEST_REALLOC, id - 1, 20 * id);
        if (id % 10 == 9)
            trace_add(&trace, REQUEST_FREE, id - 4, 0);
    }
    return trace;
}

static void each_bug_gets_its_smallest_trace(void)
{
    static const struct {
        enum bug bug;
        const char *smallest;
    } rows[] = {
        {BUG_SHORT_COPY, "a 0 1, r 0 1"},
        {BUG_FREE_SCRIBBLE, "a 0 1, a 1 1, f 1"}, /* The damage is noticed much later. */
        {BUG_ABORT, "a 0 1, a 1 1, a 2 1"},
        {BUG_SCRIBBLE, "a 0 6, a 1 1, a 2 1"},
        {BUG_LARGE_REALLOC, "a 0 1, r 0 101"}, /* `r 0 1` fails too, but is a realloc(NULL). */
    };
    struct trace trace = long_trace();
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].smallest);
        const struct result failed = run_with_bug(rows[i].bug, &trace);
        struct trace small;
        CHECK(shrink(&failed, &patient, &small) == SHRINK_DONE);
        CHECK_TEXT(requests_of(&small), rows[i].smallest);
        CHECK(run_with_bug(rows[i].bug, &small).outcome.fault == failed.outcome.fault);
        trace_free(&small);
    }
    trace_free(&trace);
}

static void a_rough_search_keeps_the_sizes(void)
{
    struct trace trace = long_trace(), small;
    const struct result failed = run_with_bug(BUG_SHORT_COPY, &trace);
    shrink(&failed, &(struct shrink_goal){.secs = INFINITY, .work = INFINITY, .is_rough = true},
           &small);
    CHECK_TEXT(requests_of(&small), "a 0 56, r 0 140");
    trace_free(&small);
    trace_free(&trace);
}

static void with_no_budget_it_saves_the_trace_up_to_the_failure(void)
{
    struct trace trace = long_trace(), small;
    const struct result failed = run_with_bug(BUG_ABORT, &trace);
    const struct shrink_goal goal = {
        .secs = INFINITY, .work = 0, .draft = &(struct outfile){.path = scratch_path("small.rep")}};
    CHECK(shrink(&failed, &goal, &small) == SHRINK_OUT_OF_TIME);
    CHECK_TEXT(content_of(goal.draft->path), "1\n3\n3\n1\na 0 50\na 1 51\na 2 52\n");
    trace_free(&small);
    trace_free(&trace);
}

static void a_valid_or_a_slow_trace_is_not_shrunk(void)
{
    struct trace trace = long_trace(), small;
    struct result result = run_with_bug(BUG_NONE, &trace);
    CHECK(shrink(&result, &patient, &small) == SHRINK_NO_FAILURE);
    result.outcome.fault = FAULT_TIME_LIMIT;
    CHECK(shrink(&result, &patient, &small) == SHRINK_TOO_SLOW);
    trace_free(&trace);
}

const struct unit_test unit_tests[] = {
    TEST(each_bug_gets_its_smallest_trace),
    TEST(a_rough_search_keeps_the_sizes),
    TEST(with_no_budget_it_saves_the_trace_up_to_the_failure),
    TEST(a_valid_or_a_slow_trace_is_not_shrunk),
    {0},
};
