/*
 * judge_test.c - The verdicts of a suite: the width of its pointers, and what a second try excuses.
 * The allocator has two forms, and a request's size chooses what goes wrong.
 */
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/judge.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "memlib.h"
#include "tests/unit/unit.h"

#define MOST_TRACES 4

enum size {
    FINE = 8,
    FAILS_WIDE = 16,
    FAILS_NARROW = 24,
    NEEDS_ZEROS = 32,
    COPIES_BADLY = 40,
    CLEARS_FIRST = 48
};

static int start(void)
{
    mem_reset_brk();
    return 0;
}

static void *allocate(size_t size, size_t failing_size)
{
    const uint64_t *header = mem_sbrk((int)(sizeof *header + size)); /* It is never written. */
    if (size == CLEARS_FIRST) /* The course's driver has filled block 0 with zeros anyway. */
        ((char *)mem_heap_lo())[sizeof *header] = 0;
    const bool fails = size == failing_size || (size == NEEDS_ZEROS && *header != 0);
    return fails ? NULL : (void *)(header + 1);
}

static void *wide_malloc(size_t size)
{
    return allocate(size, FAILS_WIDE);
}

static void *narrow_malloc(size_t size)
{
    return allocate(size, FAILS_NARROW);
}

static void never_free(void *block)
{
    (void)block;
}

/* It repeats the first byte. The course's driver fills a block with one byte, and so sees no loss.
 */
static void *repeating_realloc(void *block, size_t size)
{
    return memset(mem_sbrk((int)size), *(const char *)block, size);
}

const struct allocator mm_allocator = {.init = start,
                                       .malloc = wide_malloc,
                                       .free = never_free,
                                       .realloc = repeating_realloc,
                                       .pointer_bytes = sizeof(void *)};

static const struct allocator narrow_form = {.init = start,
                                             .malloc = narrow_malloc,
                                             .free = never_free,
                                             .realloc = repeating_realloc,
                                             .pointer_bytes = sizeof(void *)};

const struct build build = {
    .source = "mm.c", .main.plain = &mm_allocator, .ilp32.plain = &narrow_form};

struct verdicts {
    const char *valid; /* y or n for each trace */
    bool is_narrow, warns_of_narrow, course_misses_it;
    unsigned conditions;
};

/* A trace for each size, up to 0. */
static struct verdicts judge_sizes(const enum size *sizes, bool is_strict)
{
    struct trace traces[MOST_TRACES];
    struct suite suite = {.traces = traces};
    for (; sizes[suite.count]; suite.count++) {
        const enum size size = sizes[suite.count];
        traces[suite.count] = trace_of(
            format_text("a 0 %d, a 1 %d, %s", FINE, size, size == COPIES_BADLY ? "r 1 80" : "f 0"));
    }
    const struct options options = {.max_heap = course.max_heap,
                                    .check_only = true,
                                    .strict = is_strict,
                                    .trace_secs = INFINITY,
                                    .total_secs = INFINITY,
                                    .clock_secs = INFINITY};
    struct judge judge = judge_start(&options, &suite, (struct run_callbacks){0});
    for (size_t i = 0; i < suite.count; i++)
        judge_trace(&judge, i);
    judge_finish(&judge);

    struct verdicts verdicts = {.valid = "",
                                .is_narrow = judge.allocator == &narrow_form,
                                .warns_of_narrow = judge.ilp32_failure.trace != NULL,
                                .course_misses_it = judge.results[0].course_misses_it,
                                .conditions = judge.needs.conditions};
    for (size_t i = 0; i < suite.count; i++) {
        EXTEND(verdicts.valid, "%c", judge.results[i].valid ? 'y' : 'n');
        trace_free(&traces[i]);
    }
    free(judge.results);
    return verdicts;
}

static void pointers_change_width_only_if_more_traces_pass(void)
{
    static const struct {
        const char *title, *valid;
        enum size sizes[MOST_TRACES + 1];
        bool is_narrow;
    } rows[] = {
        {"one is gained", "yy", {FINE, FAILS_WIDE}, true},
        {"one is gained, and one lost", "ny", {FAILS_WIDE, FAILS_NARROW}, false},
        {"one is gained, and two lost", "yny", {FAILS_NARROW, FAILS_WIDE, FAILS_NARROW}, false},
        {"two are gained, and one lost", "nyy", {FAILS_NARROW, FAILS_WIDE, FAILS_WIDE}, true},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].title);
        const struct verdicts verdicts = judge_sizes(rows[i].sizes, false);
        CHECK_TEXT(verdicts.valid, rows[i].valid);
        CHECK(verdicts.is_narrow == rows[i].is_narrow);
    }
}

static void a_failure_in_the_other_width_only_warns(void)
{
    const struct verdicts verdicts = judge_sizes((enum size[]){FINE, FAILS_NARROW, 0}, false);
    CHECK_TEXT(verdicts.valid, "yy");
    CHECK(verdicts.warns_of_narrow);
    CHECK(!judge_sizes((enum size[]){FINE, 0}, false).warns_of_narrow);
}

static void a_second_try_names_only_the_condition_that_is_needed(void)
{
    const struct verdicts verdicts = judge_sizes((enum size[]){NEEDS_ZEROS, 0}, false);
    CHECK_TEXT(verdicts.valid, "y");
    CHECK_NUMBER(verdicts.conditions, WITH(CONDITION_ZERO_HEAP));
}

static void strict_gives_no_second_try(void)
{
    CHECK_TEXT(judge_sizes((enum size[]){NEEDS_ZEROS, FAILS_WIDE, 0}, true).valid, "nn");
}

static void lost_data_is_never_excused(void)
{
    static const enum size sizes[] = {COPIES_BADLY, CLEARS_FIRST};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const struct verdicts verdicts = judge_sizes((enum size[]){sizes[i], 0}, false);
        CHECK_TEXT(verdicts.valid, "n");
        CHECK(verdicts.course_misses_it);
    }
}

const struct unit_test unit_tests[] = {
    TEST(pointers_change_width_only_if_more_traces_pass),
    TEST(a_failure_in_the_other_width_only_warns),
    TEST(a_second_try_names_only_the_condition_that_is_needed),
    TEST(strict_gives_no_second_try),
    TEST(lost_data_is_never_excused),
    {0},
};
