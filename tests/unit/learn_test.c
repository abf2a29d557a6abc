/* learn_test.c - The layout is learned from the log of a simulated allocator. */
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/learn.h"
#include "tests/unit/unit.h"

#define HEAP UINT64_C(0x860000000)
#define LIST_HEAD UINT64_C(0x404040)
#define MOST_EVENTS 1000
#define REQUESTS "a 0 40, a 1 100, a 2 60, a 3 200, a 4 30, a 5 50, f 0, f 2, f 4"

/* It puts each block at the top of the heap, and each freed one at the front of its list. */
struct design { // NOLINT(clang-analyzer-optin.performance.Padding): the order of the table
    const char *name;
    size_t tag_size; /* 0 for no tags at all */
    bool has_footers, has_prev_flag;
    size_t link_count, link_size; /* A link of 4 bytes is an offset from the start of the heap. */

    /* Less usual ones. */
    bool counts_only_payload, lacks_epilogue;
    bool counts_words;    /* the size in a tag is in units of 8 bytes */
    bool has_prev_size;   /* the word before the header holds the size of the block before */
    bool marks_prev_free; /* bit 1 is set after a free block */
};

static struct simulation {
    const struct design *design;
    struct event_log *log;
    uint64_t top, list;
    uint64_t blocks[16], sizes[16]; /* by id */
} sim;

static void add(enum event_kind kind, uint64_t address, uint64_t value, size_t size)
{
    sim.log->events[sim.log->count++] =
        (struct event){.kind = kind, .address = address, .value = value, .size = (uint32_t)size};
}

static void grow(uint64_t bytes)
{
    sim.top += bytes;
    sim.log->most_heap_bytes = (size_t)(sim.top - HEAP);
    add(EVENT_SBRK, 0, sim.top - HEAP, (size_t)bytes);
}

static void write_tags(uint64_t block, uint64_t size, bool is_allocated)
{
    const size_t tag_size = sim.design->tag_size;
    const uint64_t counted = !size                             ? 0
                             : sim.design->counts_only_payload ? size - 2 * tag_size
                             : sim.design->counts_words        ? size / 8
                                                               : size;
    const uint64_t tag = counted | is_allocated | (sim.design->has_prev_flag ? 2U : 0U);
    if (!tag_size || (!size && sim.design->lacks_epilogue))
        return;
    if (sim.design->has_prev_size) {
        add(EVENT_WRITE, block - 8, tag, tag_size);
        if (size)
            add(EVENT_WRITE, block + size - 4, tag, tag_size);
        return;
    }
    add(EVENT_WRITE, block - tag_size, tag, tag_size);
    if (size && sim.design->has_footers && !(is_allocated && sim.design->has_prev_flag))
        add(EVENT_WRITE, block + size - 2 * tag_size, tag, tag_size);
}

static void write_link(uint64_t word, uint64_t target)
{
    const bool is_offset = sim.design->link_size == 4 && target;
    add(EVENT_WRITE, word, is_offset ? target - HEAP : target, sim.design->link_size);
}

static uint64_t simulate_malloc(const struct request *request)
{
    const uint64_t block = sim.top,
                   size = (request->size + 2 * sim.design->tag_size + 15) / 16 * 16;
    grow(size);
    write_tags(block, size, true);
    write_tags(sim.top, 0, true);
    sim.sizes[request->id] = size;
    sim.blocks[request->id] = block;
    return block;
}

static void simulate_free(const struct request *request)
{
    const uint64_t block = sim.blocks[request->id];
    write_tags(block, sim.sizes[request->id], false);
    if (sim.design->has_prev_flag && sim.sizes[request->id + 1])
        add(EVENT_WRITE, sim.blocks[request->id + 1] - 8, sim.sizes[request->id + 1] | 1, 8);
    if (sim.design->marks_prev_free && sim.sizes[request->id + 1])
        add(EVENT_WRITE, sim.blocks[request->id + 1] - 4, sim.sizes[request->id + 1] | 3, 4);
    if (!sim.design->link_count)
        return;
    write_link(block, sim.list);
    if (sim.design->link_count == 2) {
        write_link(block + sim.design->link_size, 0);
        if (sim.list)
            write_link(sim.list + sim.design->link_size, block);
    }
    write_link(LIST_HEAD, block);
    sim.list = block;
}

static struct layout learn(const struct design *design)
{
    struct trace trace = trace_of(REQUESTS);
    struct event_log *log = new_array(1, sizeof *log + MOST_EVENTS * sizeof(struct event));
    log->heap = HEAP;
    log->capacity = MOST_EVENTS;
    sim = (struct simulation){.design = design, .log = log, .top = HEAP};

    add(EVENT_CALL, 0, true, 0);
    grow(16);
    write_tags(sim.top, 0, true);
    add(EVENT_RETURN, 0, 0, 0);
    for (size_t i = 0; i < trace.count; i++) {
        uint64_t result = 0;
        add(EVENT_CALL, 0, false, 0);
        if (trace.requests[i].kind == REQUEST_ALLOC)
            result = simulate_malloc(&trace.requests[i]);
        else
            simulate_free(&trace.requests[i]);
        add(EVENT_RETURN, result, 0, 0);
    }
    const struct layout layout = learn_layout(&(struct execution){.trace = &trace, .log = log});
    free(log);
    trace_free(&trace);
    return layout;
}

static void the_usual_designs_are_recognised(void)
{
    static const struct design rows[] = {
        {"the textbook's implicit list", 4, .has_footers = true},
        {"8-byte tags", 8, .has_footers = true},
        {"headers alone", 8, .has_footers = false},
        {"a singly linked list", 4, true, .link_count = 1, .link_size = 8},
        {"a doubly linked list", 4, true, .link_count = 2, .link_size = 8},
        {"offsets as links", 4, true, .link_count = 2, .link_size = 4},
        {"no footer on allocated blocks", 8, true, true, .link_count = 2, .link_size = 8},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        const struct design *design = &rows[i];
        testing(design->name);
        const struct layout layout = learn(design);
        CHECK(layout.has_tags && layout.has_flag && !layout.flag_is_free);
        CHECK(layout.first == HEAP + 16 && layout.size_bias == 0);
        CHECK(layout.tag_size == design->tag_size && layout.tag_offset == design->tag_size);
        CHECK(layout.has_free_footers == design->has_footers);
        CHECK(layout.has_allocated_footers == (design->has_footers && !design->has_prev_flag));
        CHECK(layout.has_prev_flag == design->has_prev_flag);
        CHECK_NUMBER(layout.link_count, design->link_count);
        if (!design->link_count)
            continue;
        CHECK_NUMBER(layout.link_size, design->link_size);
        CHECK_NUMBER(layout.link_offsets[design->link_count - 1],
                     (design->link_count - 1) * design->link_size);
        CHECK(layout.link_base == (design->link_size == 4 ? HEAP : 0));
        CHECK(layout.has_back_links == (design->link_count == 2) && !layout.has_rings);
    }
}

static void an_allocator_without_tags_gets_no_layout(void)
{
    CHECK(!learn(&(struct design){.name = "no tags"}).has_tags);
}

static void a_header_may_count_only_the_payload_and_there_may_be_no_epilogue(void)
{
    const struct layout layout = learn(&(struct design){
        "", 4, .has_footers = true, .counts_only_payload = true, .lacks_epilogue = true});
    CHECK(layout.has_tags && layout.size_bias == 8 && layout.has_allocated_footers);
    CHECK(!layout.has_epilogue);
}

static void a_layout_that_does_not_explain_the_heap_is_not_used(void)
{
    CHECK(!learn(&(struct design){"", 4, .has_footers = true, .counts_words = true}).has_tags);
}

static void a_size_in_the_next_header_is_no_footer(void)
{
    const struct layout layout = learn(&(struct design){"", 4, .has_prev_size = true});
    CHECK(layout.has_tags && layout.tag_offset == 8);
    CHECK(!layout.has_free_footers && !layout.has_allocated_footers);
}

static void a_bit_for_a_free_block_before_is_not_read_as_its_opposite(void)
{
    const struct layout layout = learn(&(struct design){"", 4, .marks_prev_free = true});
    CHECK(layout.has_flag && !layout.has_prev_flag);
}

const struct unit_test unit_tests[] = {
    TEST(the_usual_designs_are_recognised),
    TEST(an_allocator_without_tags_gets_no_layout),
    TEST(a_header_may_count_only_the_payload_and_there_may_be_no_epilogue),
    TEST(a_layout_that_does_not_explain_the_heap_is_not_used),
    TEST(a_size_in_the_next_header_is_no_footer),
    TEST(a_bit_for_a_free_block_before_is_not_read_as_its_opposite),
    {0},
};
