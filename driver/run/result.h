/* result.h - What is known of one allocator on one trace: the data that later stages add to. */
#ifndef RESULT_H
#define RESULT_H

#include "driver/base/text.h"
#include "driver/run/passes.h"
#include "driver/run/source_lines.h"

#define MAX_PLACES 3

struct explanation {
    uint32_t line;    /* of the trace file; 0 for mm_init */
    const char *kind; /* "crash", "exit", "hang", "timeout", "out of heap" or "wrong" */
    char *message;
    struct texts notes; /* further lines, each such as "hint: ..." */
    char *reproduce;    /* the last note, or NULL */
    char *output;       /* what the allocator printed in the replay that failed, if not yet shown */

    char *cause;                           /* NULL if none was found */
    struct source_line places[MAX_PLACES]; /* the likeliest first */
    size_t place_count;
    bool is_sure;      /* independent evidence agrees on the first place */
    bool is_unwritten; /* mm_free is still empty, and there is no more to say */
};

/* A figure that was not measured is NAN. */
struct result {
    const struct trace *trace;
    struct run run; /* the one that decided, to make again */
    struct outcome outcome;
    bool valid;
    bool course_misses_it; /* it lost data in a way that the course's driver does not see */
    const char *skipped;   /* why it was not run, or NULL */
    double util, secs;
    double reads, writes;     /* of the heap, with --profile */
    struct explanation error; /* if not valid */

    struct placement *placements; /* if asked for: one for each request that was served */
    size_t served;
};

struct result result_of(const struct run *run);

/* Runs the trace once more, to fill in `placements`. */
void result_find_placements(struct result *result);

bool ran_out_of_heap(const struct outcome *outcome);

/* Did it run out of a heap that is too small for this trace, whatever the allocator? */
bool trace_is_too_large(const struct result *result);

/* Only times libc's malloc. */
struct result time_libc(const struct options *options, const struct trace *trace);

void result_destroy(struct result *result);
void results_destroy(struct result *results, size_t count);

#endif
