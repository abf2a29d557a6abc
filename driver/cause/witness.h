/* witness.h - The witnesses that look for the line of a bug. Only this stage uses them. */
#ifndef WITNESS_H
#define WITNESS_H

#include "driver/watch/watch.h"

/* ---- listing.c ---- */

struct listed_code {
    uint32_t code;
    bool starts_block;

    /* After listing_resolve: its line, and that of the instructions just before it. */
    struct source_line place;
    uint32_t line_before;

    /* For the spectrum: how many runs of each kind reached it, and the latest that did. */
    uint32_t failing, passing, last_run;
};

struct listing {
    struct listed_code *codes; /* in order of `code` */
    size_t count;
    uint32_t failing, passing; /* runs */

    struct source_line *lines; /* each that has code, whether it ran or not */
    size_t line_count;
};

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

/* Is the function so short that it is used like a macro? Its caller then decides what it does. */
bool listing_is_helper(const struct listing *listing, const struct source_line *place);

bool is_same_function(const struct source_line *a, const struct source_line *b);

/* ---- testimony.c ---- */

enum witness {
    WITNESS_COMPILER, /* diagnostics.c: a warning on the failing path */
    WITNESS_OMISSION, /* omissions.c: what a call did not do */
    WITNESS_WATCHER,  /* *_rules.c: who wrote the first wrong word */
    WITNESS_SPECTRUM, /* spectrum.c: lines that failing traces reach and passing ones do not */
    WITNESS_COUNT,
};

struct testimony {
    const char *seen;         /* a sentence on what was observed, or NULL */
    struct line_scores lines; /* 1 for a witness's first choice, when it has good reason */

    bool is_late;       /* what it saw may well be only the effect of an earlier fault */
    bool doubts_macros; /* what it saw is typical of a wrong macro */
};

/* Raises the line's score to `score`, if it is lower. */
void testify(struct testimony *testimony, const struct source_line *place, double score);

struct ruling {
    struct source_line places[MAX_PLACES]; /* the likeliest first */
    size_t count;
    bool agrees[WITNESS_COUNT]; /* with the first place */
    bool is_sure;
};

struct ruling weigh(const struct testimony testimonies[WITNESS_COUNT]);

/* ---- spectrum.c ---- */

#define RANDOM_TRACES 300

/* A trace of requests like those of `model`. The same `seed` gives the same one. */
struct trace random_trace(const struct trace *model, size_t count, uint64_t seed);

/*
 * Adds the runs of random traces to `listing`. `small` is the shrunk trace of `failed`. Returns the
 * longest that passed, which is empty if none did.
 */
struct trace run_random_traces(struct listing *listing, const struct result *failed,
                               const struct trace *small);

/* From a listing that has been resolved. */
void hear_spectrum(struct testimony *testimony, const struct listing *listing);

/* Such as "runs in every failing trace and in no passing one". */
char *spectrum_words(const struct listing *listing, const struct source_line *place,
                     const char *unit);

/* ---- omissions.c ---- */

/* For a trace that failed with heap left. */
void hear_omissions(struct testimony *testimony, const struct watch *watch,
                    const struct layout *layout, const struct listing *listing);

/* Why the heap of this log is so large, if one reason has much of it. Else LOSS_NONE. */
enum loss main_loss(const struct watch *watch, const struct layout *layout);

/*
 * For a trace that used up the heap: blames the first call of the log that adds to `loss`. Adds
 * each call to the listing as a run, which fails if it adds to the loss.
 */
void hear_loss(struct testimony *testimony, const struct watch *watch, const struct layout *layout,
               struct listing *listing, enum loss loss);

/* ---- diagnostics.c ---- */

/*
 * The witness: warnings of unset variables and missing returns, in functions that `watch` ran.
 * `fault` is how the trace failed without the watcher.
 */
void hear_compiler(struct testimony *testimony, const struct watch *watch,
                   const struct listing *listing, enum fault fault);

/*
 * A wrong macro shows only in correct lines that use it. Returns the macro that the suspects share
 * and that other lines which ran use least. Its line is 0 if there is none.
 */
struct source_line shared_macro(const struct testimony *suspects, const struct watch *watch,
                                const struct listing *listing);

/* ---- diagnosis.c ---- */

/*
 * Adds the cause, its places and its notes to `error`, if there is any evidence. `small` is the
 * shrunk trace of `failed`. Returns false if the allocator cannot be watched here.
 */
bool diagnose(const struct result *failed, const struct trace *small, struct explanation *error);

#endif
