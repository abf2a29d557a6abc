/* check_test.c - The checks on live blocks find each kind of fault, at the right request. */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/damage.h"
#include "driver/run/live.h"
#include "driver/run/outcome.h"
#include "driver/run/pattern.h"
#include "driver/run/result.h"
#include "memlib.h"
#include "tests/unit/bump.h"
#include "tests/unit/unit.h"

#define REQUESTS "a 0 100, a 1 64, a 2 24, a 3 8, f 1, r 2 300, f 3, f 0"

static void each_fault_is_found(void)
{
    static const struct {
        const char *name;
        enum bug bug;
        enum fault fault;
        uint32_t request;
        const char *detail;
    } rows[] = {
        {"null", BUG_NULL, FAULT_NULL, 2, "returned NULL"},
        {"misaligned", BUG_MISALIGNED, FAULT_MISALIGNED, 2, "not aligned to 8 bytes"},
        {"outside", BUG_OUTSIDE, FAULT_OUTSIDE, 2, "outside the heap"},
        {"overhang", BUG_OVERHANG, FAULT_OUTSIDE, 2, "outside the heap"},
        {"same", BUG_SAME, FAULT_OVERLAP, 2, "live block 1 (allocated at line 2, 64 bytes)"},
        {"inside", BUG_INSIDE, FAULT_OVERLAP, 2, "overlaps live block 1"},
        {"short copy", BUG_SHORT_COPY, FAULT_COPY, 5, "did not preserve byte 23 of live block 2"},
        {"scribble", BUG_SCRIBBLE, FAULT_DAMAGE, 7, "overwrote byte 5 of live block 0"},
        {"reset", BUG_RESET, FAULT_HEAP_SHRANK, 2, "reset the heap"},
        {"abort", BUG_ABORT, FAULT_CRASH, 2, ""},
        {"exit", BUG_EXIT, FAULT_EXIT, 2, ""},
    };
    struct trace trace = trace_of(REQUESTS);
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].name);
        const struct result result = run_with_bug(rows[i].bug, &trace);
        CHECK(!result.valid);
        CHECK_NUMBER(result.outcome.fault, rows[i].fault);
        CHECK_NUMBER(result.outcome.request, rows[i].request);
        CHECK_CONTAINS(result.outcome.detail, rows[i].detail);
    }
    trace_free(&trace);
}

static void a_correct_allocator_passes_and_its_space_is_measured(void)
{
    struct trace trace = trace_of(REQUESTS);
    const struct result result = run_with_bug(BUG_NONE, &trace);
    CHECK(result.valid);
    CHECK_NUMBER(result.outcome.peak_bytes, 100 + 300 + 8);
    CHECK_NUMBER(result.outcome.heap_bytes, 112 + 72 + 32 + 16 + 312);
    trace_free(&trace);
}

static void the_odd_requests_of_the_courses_replay(void)
{
    struct trace trace = trace_of("f -1, r 5 100, a 6, a 7, r 5 0, a 5 30, r 9 0, a 8 0, f 8, f 6");
    const struct result result = run_with_bug(BUG_NONE, &trace);
    CHECK(result.valid);
    CHECK_NUMBER(result.outcome.peak_bytes, 300);
    trace_free(&trace);
}

static void damage_is_traced_back_to_its_request(void)
{
    struct trace trace = trace_of(REQUESTS);
    const struct result result = run_with_bug(BUG_SCRIBBLE, &trace);
    struct outcome damage;
    CHECK(find_first_damage(&result.run, &result.outcome, &damage));
    CHECK_NUMBER(damage.request, 2);
    trace_free(&trace);
}

/* No later request reads that block. */
static void damage_to_a_block_that_is_never_freed_is_found(void)
{
    struct trace trace = trace_of("a 0 100, a 1 64, a 2 24");
    const struct result result = run_with_bug(BUG_SCRIBBLE, &trace);
    CHECK_NUMBER(result.outcome.fault, FAULT_DAMAGE);
    CHECK_CONTAINS(result.outcome.detail, "byte 5 of live block 0");
    trace_free(&trace);
}

static void expect_overlaps(size_t max_heap)
{
    static const struct {
        const char *name;
        size_t offset, size;
        bool overlaps;
    } rows[] = {
        {"ends just before", 960, 64, false},  {"ends in its first byte", 960, 65, true},
        {"the same", 1024, 1000, true},        {"inside", 1504, 1, true},
        {"encloses", 512, 4096, true},         {"starts in its last word", 2016, 64, true},
        {"starts just after", 2024, 8, false}, {"empty", 1504, 0, false},
    };
    unsigned char *heap = mem_heap_lo();
    struct live live = live_create(2, max_heap);
    live_add(&live, 1, (struct block){.payload = heap + 1024, .size = 1000});
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].name);
        const struct block block = {.payload = heap + rows[i].offset, .size = rows[i].size};
        CHECK(live_overlap(&live, &block) == (rows[i].overlaps ? &live.blocks[1] : NULL));
    }
    CHECK(live.count == 1 && live.bytes == 1000);
    live_remove(&live, 1);
    CHECK(!live_overlap(&live, &(struct block){.payload = heap, .size = 4096}) && !live.bytes);
    live_destroy(&live);
}

static void the_bitmap_and_the_tree_find_the_same_overlaps(void)
{
    mem_init();
    expect_overlaps(8192);
    expect_overlaps(0);
}

static void a_pattern_shows_any_changed_byte_and_any_shift(void)
{
    static unsigned char payload[10000];
    pattern_fill(payload, 7, 0, sizeof payload);
    CHECK_NUMBER(pattern_mismatch(payload, 7, 0, sizeof payload), sizeof payload);
    CHECK(pattern_mismatch(payload, 8, 0, sizeof payload) < 8);
    CHECK(pattern_mismatch(payload + 8, 7, 0, 100) < 8);
    static const size_t offsets[] = {0, 4095, 4096, sizeof payload - 1};
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        payload[offsets[i]] ^= 1;
        CHECK_NUMBER(pattern_mismatch(payload, 7, 0, sizeof payload), offsets[i]);
        payload[offsets[i]] ^= 1;
    }
}

const struct unit_test unit_tests[] = {
    TEST(each_fault_is_found),
    TEST(a_correct_allocator_passes_and_its_space_is_measured),
    TEST(the_odd_requests_of_the_courses_replay),
    TEST(damage_is_traced_back_to_its_request),
    TEST(damage_to_a_block_that_is_never_freed_is_found),
    TEST(the_bitmap_and_the_tree_find_the_same_overlaps),
    TEST(a_pattern_shows_any_changed_byte_and_any_shift),
    {0},
};
