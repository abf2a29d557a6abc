/*
 * blame_test.c - Each rule of driver/cause, on a log that is written by hand: what it says, and
 * which line it blames most.
 *
 * A script has these steps, with commas between them. LINE is the line of the allocator's source.
 *
 *     init, call          the driver calls mm_init, or makes the next request
 *     return PLACE        the call returns that payload; 0 for none
 *     LINE sbrk BYTES
 *     LINE put PLACE VALUE, LINE put8 PLACE VALUE, LINE get PLACE, LINE get8 PLACE
 *     LINE copy TO FROM BYTES
 *     LINE enter FIRST_LINE, leave, LINE branch
 *
 * A place or a value that starts with @ is an offset in the heap. `head` is a global variable.
 */
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/cause/analysis.h"
#include "driver/cause/full_heap.h"
#include "driver/cause/invariants.h"
#include "driver/cause/listing.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/line_scores.h"
#include "driver/watch/losses.h"
#include "driver/watch/shadow.h"
#include "tests/unit/unit.h"

#define HEAP UINT64_C(0x50000000)
#define HEAD UINT64_C(0x404040)
#define MOST_EVENTS 200
#define LINES 100

/* A prologue, one free block of 96 bytes at offset 16, and the epilogue. */
#define INIT                                                                                      \
    "init, 2 sbrk 112, 3 put @4 9, 3 put @8 9, 4 put @12 96, 4 put @104 96, 5 put @108 1, 6 put " \
    "@16 0, 6 put @20 0, 7 put head @16, return 0, "

/* malloc cuts 32 bytes from the front of the free block: at offset 16, and then at 48. */
#define FIRST                                                                                      \
    "call, 10 put @12 33, 10 put @40 33, 11 put @44 64, 11 put @104 64, 12 put @48 0, 12 put @52 " \
    "0, 13 put head @48, return @16, "
#define SECOND                                                                                     \
    "call, 10 put @44 33, 10 put @72 33, 11 put @76 32, 11 put @104 32, 12 put @80 0, 12 put @84 " \
    "0, 13 put head @80, return @48, "

static const struct layout no_layout = {0};
static const struct layout textbook = {.has_tags = true,
                                       .tag_size = 4,
                                       .tag_offset = 4,
                                       .first = HEAP + 8,
                                       .has_epilogue = true,
                                       .has_flag = true,
                                       .has_free_footers = true,
                                       .has_allocated_footers = true,
                                       .link_count = 2,
                                       .link_size = 4,
                                       .link_offsets = {0, 4},
                                       .has_back_links = true};

struct row { // NOLINT(clang-analyzer-optin.performance.Padding): the order of the tables
    const char *requests, *script;
    enum fault fault;
    const char *words; /* a part of what is said */
    uint32_t line;
};

static struct scene {
    struct trace trace;
    struct event_log *log;
    struct execution execution;
    struct listing listing;
    uint32_t frame;
    uint64_t heap_bytes;
} scene;

static uint64_t number(const char *word)
{
    if (strcmp(word, "head") == 0)
        return HEAD;
    return *word == '@' ? HEAP + strtoull(word + 1, NULL, 10) : strtoull(word, NULL, 10);
}

static void add(enum event_kind kind, uint64_t address, uint64_t value, uint64_t size,
                uint32_t line)
{
    scene.log->events[scene.log->count++] =
        (struct event){address, value, (uint32_t)size, line, scene.frame, kind};
    if (kind == EVENT_ENTER)
        scene.frame = (uint32_t)scene.log->count - 1;
}

/* What the events so far have left there. */
static uint64_t value_at(uint64_t address, size_t size)
{
    struct shadow shadow = shadow_new(&scene.execution);
    while (shadow_step(&shadow))
        continue;
    const uint64_t value = shadow_value(&shadow, address, size);
    shadow_free(&shadow);
    return value;
}

static void add_action(uint32_t line, const char *verb, const uint64_t numbers[3])
{
    const size_t size = verb[strlen(verb) - 1] == '8' ? 8 : 4;
    if (strncmp(verb, "put", 3) == 0)
        add(EVENT_WRITE, numbers[0], numbers[1], size, line);
    else if (strncmp(verb, "get", 3) == 0)
        add(EVENT_READ, numbers[0], value_at(numbers[0], size), size, line);
    else if (strcmp(verb, "copy") == 0)
        add(EVENT_COPY, numbers[0], numbers[1], numbers[2], line);
    else if (strcmp(verb, "sbrk") == 0)
        add(EVENT_SBRK, 0, scene.heap_bytes += numbers[0], numbers[0], line);
    else if (strcmp(verb, "enter") == 0)
        add(EVENT_ENTER, line, 0, 0, (uint32_t)numbers[0]);
    else
        add(EVENT_BLOCK, 0, 0, 0, line);
}

static void add_step(const char *step)
{
    char words[5][16] = {""};
    CHECK(sscanf(step, "%15s %15s %15s %15s %15s", words[0], words[1], words[2], words[3],
                 words[4]) > 0);
    const bool is_init = strcmp(words[0], "init") == 0;
    if (is_init || strcmp(words[0], "call") == 0) {
        scene.frame = 0;
        scene.heap_bytes = is_init ? 0 : scene.heap_bytes;
        add(EVENT_CALL, 0, is_init, 0, 0);
        add(EVENT_ENTER, 0, 0, 0, is_init ? 1 : 9);
    } else if (strcmp(words[0], "return") == 0) {
        scene.frame = 0;
        add(EVENT_RETURN, number(words[1]), 0, 0, 0);
    } else if (strcmp(words[0], "leave") == 0) {
        scene.frame = scene.log->events[scene.frame].frame;
    } else {
        add_action((uint32_t)number(words[0]), words[1],
                   (uint64_t[]){number(words[2]), number(words[3]), number(words[4])});
    }
}

/* Each code address is its own line, and all are in one long function. */
static void list_lines(void)
{
    struct listing *listing = &scene.listing;
    for (uint32_t line = 1; line < LINES; line++) {
        const struct source_line place = {"place", "mm.c", line};
        APPEND(listing->codes, listing->count,
               (struct listed_code){.code = line, .place = place, .line_before = line});
        APPEND(listing->lines, listing->line_count, place);
    }
}

static void set_scene(const struct row *row)
{
    static const struct allocator allocator = {.pointer_bytes = 8};
    testing(row->words);
    scene =
        (struct scene){.trace = trace_of(row->requests),
                       .log = new_array(1, sizeof *scene.log + MOST_EVENTS * sizeof(struct event))};
    scene.log->heap = HEAP;
    scene.log->most_heap_bytes = 1024;
    scene.log->capacity = MOST_EVENTS;
    scene.execution = (struct execution){.trace = &scene.trace,
                                         .allocator = &allocator,
                                         .log = scene.log,
                                         .outcome.fault = row->fault};
    scene.execution.outcome.crash.signal = row->fault == FAULT_CRASH ? SIGSEGV : 0;
    for (char *step = strtok(format_text("%s", row->script), ","); step; step = strtok(NULL, ","))
        add_step(step);
    list_lines();
}

static void check_and_free(const struct row *row, struct analysis *analysis)
{
    CHECK_CONTAINS(analysis->seen.words ? analysis->seen.words : "nothing", row->words);
    if (row->line)
        CHECK_NUMBER(best_score(&analysis->lines, 0).place.line, row->line);
    analysis_clear(analysis);
    listing_free(&scene.listing);
    trace_free(&scene.trace);
    free(scene.log);
}

static void check_rules(const struct layout *layout, const struct row *rows, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct analysis analysis = {0};
        set_scene(&rows[i]);
        analyze_invariants(&analysis, &scene.execution, layout, &scene.listing, NULL);
        check_and_free(&rows[i], &analysis);
    }
}

static void wrong_accesses_need_no_layout(void)
{
    static const struct row rows[] = {
        {"a 0 8", INIT FIRST "init, 2 sbrk 112, return 0, call, 50 get head", FAULT_CRASH,
         "before the last mm_init", 1},
        {"a 0 8", INIT "call, 50 put8 @16 1, 51 put8 @20 2, 52 get8 @16", FAULT_CRASH,
         "half of which another", 51},
        {"a 0 8, f 0", INIT "call, 50 put8 @12 33, return @16, call, 51 get8 @12", FAULT_CRASH,
         "Half of that word lies in a payload", 50},
        {"a 0 20, a 1 8", INIT FIRST "call, 50 put @24 0, return @48", FAULT_DAMAGE,
         "4 bytes at heap offset 24, and so changes the payload of live block 0", 50},
        {"a 0 8", INIT "call, 50 put @112 1, return @16", FAULT_OVERLAP, "writes past the top", 50},
        {"a 0 8", INIT "call, 50 get @60, return @16", FAULT_OVERLAP,
         "at heap offset 60, which nothing has written", 50},
        {"a 0 20, a 1 8", INIT FIRST "call, 50 get @24, return @16", FAULT_OVERLAP,
         "the program's own data", 50},
    };
    check_rules(&no_layout, rows, COUNT_OF(rows));
}

static void wrong_ends_of_a_call_need_no_layout(void)
{
    static const struct row rows[] = {
        {"a 0 20, r 0 24", INIT FIRST "call, 50 put @16 0, 51 copy @48 @16 20, return @48",
         FAULT_COPY, "data of block 0 that it must keep, before the copy", 50},
        {"a 0 20, r 0 24", INIT FIRST "call, 51 copy @48 @16 16, return @48", FAULT_COPY,
         "copies 16 bytes, and must keep 20", 51},
        {"a 0 20, r 0 24", INIT FIRST "call, 51 copy @48 @12 20, return @48", FAULT_COPY,
         "not from the start of the old payload", 51},
        {"a 0 20, r 0 24", INIT FIRST "call, 50 put @44 33, return @48", FAULT_COPY,
         "heap offset 48 for the block at 16, and the data is not there", 50},
        {"a 0 40", "init, return 0, call, 50 sbrk 40, 51 put @0 40, return @8", FAULT_OUTSIDE,
         "asks mem_sbrk for 40 bytes, and the block that it returns needs 48", 50},
        {"a 0 8, a 1 8", INIT "call, 50 sbrk 20, return @112, call, 51 sbrk 16, return @132",
         FAULT_MISALIGNED, "asked for 20 bytes, which is no multiple of 8", 50},
        {"a 0 8", INIT "call, 50 get @16, 51 put 4 0", FAULT_CRASH, "writes through a NULL pointer",
         51},
        {"a 0 8", INIT "call, 50 put @16 0, 51 branch, return 0", FAULT_NULL, "gives up", 50},
        {"a 0 8", INIT "call, 50 put @16 0, 51 branch, return @16", FAULT_NOT_ZEROED,
         "not all zeros", 50},
        {"a 0 8", INIT "call, 50 branch", FAULT_EXIT, "does not return", 50},
    };
    check_rules(&no_layout, rows, COUNT_OF(rows));
}

static void wrong_tags(void)
{
    static const struct row rows[] = {
        {"a 0 20, a 1 8", INIT FIRST "call, 50 get @12, return @16", FAULT_OVERLAP,
         "takes the block that live block 0 is in", 50},
        {"a 0 90", INIT "call, 50 get @12, 51 put @12 97, 51 put @104 97, return @16", FAULT_NONE,
         "takes a free block of 96 bytes, with its tags, for a request of 90", 50},
        {"a 0 80",
         INIT "call, 50 put @12 89, 50 put @96 89, 51 put @100 8, 51 put @104 8, 52 put @104 0, "
              "return @16",
         FAULT_NONE, "a free block of 8 bytes, which has no room", 52},
        {"a 0 20, f 0", INIT FIRST "call, 50 put @12 32, 51 put @40 24, return 0", FAULT_NONE,
         "a block of 32 bytes whose footer does not match", 51},
        {"a 0 8", INIT "call, 50 enter 60, leave, 51 branch, return @16", FAULT_NONE,
         "calls place, which does not read or write the heap", 60},
        {"a 0 28", INIT FIRST "call", FAULT_NONE,
         "gives a block of 32 bytes, with 8 bytes of tags, to a request for 28", 10},
        {"a 0 20", INIT "call, 50 put @12 33, 51 put @40 33, return @16", FAULT_NONE,
         "a block of 32 bytes with no tag after it, at heap offset 44", 50},
        {"a 0 20", INIT "call, 50 put @12 33, 50 put @40 33, 51 put @44 96, return @16", FAULT_NONE,
         "gives the size 96 after a block of 32 bytes, and the top of the heap is 68 bytes above",
         51},
    };
    check_rules(&textbook, rows, COUNT_OF(rows));

    struct layout with_prev_flag = textbook;
    with_prev_flag.has_prev_flag = true;
    check_rules(&with_prev_flag,
                &(struct row){"a 0 20, f 0", INIT FIRST "call, 50 get @44", FAULT_CRASH,
                              "previous-allocated bit is clear, after an allocated block", 11},
                1);
}

static void wrong_links(void)
{
    static const struct row rows[] = {
        {"a 0 80, a 1 8",
         INIT "call, 50 put @12 97, 51 put @104 97, return @16, call, 52 get head, 53 get @16",
         FAULT_CRASH, "still leads to heap offset 16, which is now an allocated block", 50},
        {"a 0 20, a 1 20, f 0, a 2 8",
         INIT FIRST SECOND "call, 50 put @12 32, 50 put @40 32, 51 put @20 0, 52 put @16 @80, "
                           "53 put head @16, return 0, call, 54 get @84",
         FAULT_CRASH, "linked to one that does not link back", 52},
    };
    check_rules(&textbook, rows, COUNT_OF(rows));
}

static void correct_calls_break_no_rule(void)
{
    const struct row row = {
        "a 0 20, a 1 20, f 0, a 2 8",
        INIT FIRST SECOND
        "call, 50 put @12 32, 50 put @40 32, 51 put @20 0, 52 put @16 @80, 52 put "
        "@84 @16, 53 put head @16, return 0, call, 54 get @84, 54 get @40",
        FAULT_CRASH, "does not return", 0};
    check_rules(&textbook, &row, 1);
}

static void what_fills_the_heap(void)
{
    static const struct {
        enum loss loss;
        struct row row;
    } rows[] = {
        {LOSS_NEVER_FREED,
         {"a 0 20, f 0", INIT FIRST "call, return 0", FAULT_NONE, "writes nothing", 9}},
        {LOSS_OWNERLESS,
         {"a 0 20", INIT "call, 50 put @12 33, 51 put @44 65, return @16", FAULT_NONE,
          "a block of 64 bytes marked as allocated", 51}},
        {LOSS_NOT_COALESCED,
         {"a 0 20, f 0", INIT FIRST "call, 50 put @12 32, 51 get @44, return 0", FAULT_NONE,
          "does not coalesce a free block with the free block after it", 51}},
        {LOSS_MISSED_FIT,
         {"a 0 8", INIT "call, 50 get @12, 51 sbrk 16, 52 put @108 17, 52 put @124 1, return @112",
          FAULT_NONE, "for 8 bytes, though a free block of 96 is there", 50}},
        {LOSS_NONE,
         {"a 0 8, a 1 8", INIT "call, 51 sbrk 16, return @112, call, 52 sbrk 0, return 0",
          FAULT_NULL, "grows the heap to 128 bytes, for 8 bytes of live data", 51}},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        struct analysis analysis = {0};
        set_scene(&rows[i].row);
        if (rows[i].loss)
            analyze_loss(&analysis, &scene.execution, &textbook, &scene.listing, rows[i].loss);
        else
            analyze_growth(&analysis, &scene.execution, &scene.listing, REQUEST_ALLOC);
        check_and_free(&rows[i].row, &analysis);
    }
}

const struct unit_test unit_tests[] = {
    TEST(wrong_accesses_need_no_layout),
    TEST(wrong_ends_of_a_call_need_no_layout),
    TEST(wrong_tags),
    TEST(wrong_links),
    TEST(correct_calls_break_no_rule),
    TEST(what_fills_the_heap),
    {0},
};
