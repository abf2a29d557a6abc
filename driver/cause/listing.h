/*
 * listing.h - The code that an instrumented allocator has run, with its source lines and its
 * coverage.
 */
#ifndef LISTING_H
#define LISTING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/run/allocator.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"

struct listed_code {
    uint32_t code;     /* its offset in the program */
    bool starts_block; /* a basic block */

    /* After listing_resolve: its line, and that of the instructions just before it. */
    struct source_line place;
    uint32_t line_before;

    /* How many runs of each kind reached it, and the number of the latest that did. */
    uint32_t failing, passing, last_run;
};

/* Starts as all zeros. */
struct listing {
    struct listed_code *codes; /* in order of `code` */
    size_t count;
    uint32_t failing, passing; /* runs */

    struct source_line *lines; /* each that has code, whether it ran or not */
    size_t line_count;
};

void listing_free(struct listing *listing);

enum run_kind { RUN_UNCOUNTED, RUN_FAILING, RUN_PASSING };

/* Adds the code of the events from `from` up to `to`, as one run. */
void listing_add(struct listing *listing, const struct event *from, const struct event *to,
                 enum run_kind kind);

/* Looks up the lines. Returns false if this machine has no tool for that. */
bool listing_resolve(struct listing *listing, const struct allocator *allocator);

/* The line is 0 if the code is not the allocator's. */
const struct source_line *listing_line(const struct listing *listing, uint32_t code);

/* The line of the test that ends the basic block which `code` is in. */
struct source_line listing_test_after(const struct listing *listing, uint32_t code);

/* How many lines of code the function of `place` has, from line `first` to line `last`. */
size_t listing_count(const struct listing *listing, const struct source_line *place, uint32_t first,
                     uint32_t last);

/*
 * A helper is a function so short that it is used like a macro. Its caller gets most of the blame.
 */
bool listing_is_helper(const struct listing *listing, const struct source_line *place);

#endif
