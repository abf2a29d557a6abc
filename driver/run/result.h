/* result.h - What is known of one allocator on one trace. Later stages add to it. */
#ifndef RESULT_H
#define RESULT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/text.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/run.h"
#include "driver/run/source_lines.h"

#define MAX_PLACES 3

/* What is said of a failed trace. */
struct explanation {
    uint32_t line;    /* of the trace file; 0 for mm_init */
    const char *kind; /* "crash", "exit", "hang", "timeout", "out of heap" or "wrong" */
    const char *message;
    struct texts notes;    /* further lines, each such as "hint: ..." */
    const char *reproduce; /* the last note, or NULL */
    const char *output; /* what the allocator printed in the replay that failed, if not yet shown */

    const char *cause;                     /* NULL if none was found */
    struct source_line places[MAX_PLACES]; /* the likeliest first */
    size_t place_count;
    bool is_sure;      /* independent evidence agrees on the first place */
    bool is_unwritten; /* the student has not written mm_free yet, so there is no more to say */
};

#define ADD_NOTE(error, ...) texts_add(&(error)->notes, format_text(__VA_ARGS__))

/* A figure that was not measured is NAN. */
struct result {
    const struct trace *trace;
    struct run run; /* the run that gave this result, so that it can be repeated */
    struct outcome outcome;
    bool valid;
    bool course_misses_it;    /* it lost data in a way that the course's driver does not see */
    enum fault excused;       /* under --stress: in a case that the course leaves open */
    const char *skipped;      /* why it was not run, or NULL */
    double util, secs;        /* mdriver.c sets them from the outcome */
    double reads, writes;     /* of the heap, with --profile */
    struct explanation error; /* if not valid */

    struct placement *placements; /* if asked for: one for each request that was served */
    size_t served;
};

/* Makes the run. */
struct result result_of(const struct run *run);

/* Frees an array of results, which may be NULL. */
void results_free(struct result *results, size_t count);

/* Runs the trace once more, to fill in `placements`. */
void result_find_placements(struct result *result);

bool ran_out_of_heap(const struct outcome *outcome);

/* Did it fail because the heap had grown to its limit, and not because of one wild size? */
bool filled_heap(const struct run *run, const struct outcome *outcome);

/* Did it run out of a heap that is too small for this trace, whatever the allocator? */
bool trace_is_too_large(const struct result *result);

/* Times libc's malloc, with no checks. */
struct result time_libc(const struct options *options, const struct trace *trace);

#endif
