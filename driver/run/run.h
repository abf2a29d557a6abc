/*
 * run.h - The description of one run: which trace, which allocator, which checks and which limits.
 */
#ifndef RUN_H
#define RUN_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/shared.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"

/*
 * The ways in which a course's own driver is easier than ours. An allocator that fails gets a
 * second try under them. docs/second-try.md has the reasons.
 */
enum condition {
    CONDITION_PLAIN_FILL, /* a payload holds the low byte of its id, not a pattern */
    CONDITION_BELOW_HEAP, /* the bytes just below the heap can be read */
    CONDITION_ZERO_HEAP,  /* the heap starts as zeros, and is never cleared again */
    CONDITION_LOW_HEAP, /* the heap's addresses fit in 4 bytes; used where ILP32 is not possible */
    CONDITION_ILP32,    /* pointers have 4 bytes */
    CONDITION_COUNT,
};

/* A set of conditions has a bit for each. */
#define WITH(condition) (1U << (condition))

/* What one pass does beyond the checks that it always makes. A sweep verifies all live payloads. */
struct check_extras {
    size_t sweep_from;  /* sweeps start after this many requests */
    size_t sweep_every; /* requests between sweeps; 0 for no sweeps */
    bool sweep_often;   /* for -D: as often as the time allows */
    bool call_checkheap;
    uint32_t break_line;
};

/* What is the same for all passes of a run. */
struct check_setting {
    size_t max_heap;
    unsigned conditions;
    bool sparse; /* for a giant trace: only the start of each payload is used */
    bool stress; /* the heap may run out, and a block that was never given is not freed */
    bool blind;  /* looks at a payload only after realloc, as the courses' drivers do */
    bool skips_calloc;
};

/* A call into the allocator that works this long, or sleeps this long, is a hang. */
#define HANG_SECS 2.0

/* The same, for an allocator that has already failed or hung once. */
#define SHORT_HANG_SECS 0.4

struct time_limits {
    double hang_secs;
    double deadline; /* on the clock of charged_seconds; INFINITY for none */
};

/* What a user must be told in the middle of a run. Each may be NULL. */
struct run_callbacks {
    void (*on_progress)(uint32_t requests_checked); /* every few seconds of the first check */
    void (*on_break)(const struct request *next);   /* just before --break stops */
    void (*on_exit)(void); /* the allocator ends the driver's own process */
};

struct run {
    const struct allocator *allocator; /* one of the forms in `build`, or libc's */
    const struct trace *trace;
    struct check_setting setting;
    struct check_extras extras[PASS_TIMED]; /* for each checking pass */
    enum pass first_pass, last_pass;
    bool untimed;  /* the last pass is made once, only to see that it works */
    bool in_place; /* in this process, not in a child */
    bool is_confined;
    struct time_limits limits;
    struct run_callbacks callbacks;

    /* What the allocator prints is dropped, except in this replay, counting from 1. */
    uint32_t shown_replay;
    int output_fds[2];  /* where its two streams go then, or 0 for the usual ones */
    bool limits_output; /* only the start is wanted */

    /* For the run to fill in, if they have memory. */
    struct shared placements, event_log;
};

/* The run that the command line asks for. */
struct run run_plan(const struct options *options, const struct trace *trace, double deadline);

/* The same run as an experiment: it prints nothing, is not timed, and calls a hang sooner. */
struct run run_again(const struct run *run);

/* Such as "4-byte pointers": what `run` has and `other` lacks. NULL if they are alike. */
const char *other_conditions(const struct run *run, const struct run *other);

/* Is it a second try with 4-byte pointers? */
bool run_is_ilp32_retry(const struct run *run);

#endif
