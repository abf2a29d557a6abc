/* result.h - What is known of one allocator on one trace: the data that later stages add to. */
#ifndef RESULT_H
#define RESULT_H

#include "driver/run/passes.h"

#define MAX_NOTES 6

struct explanation {
    uint32_t line;    /* of the trace file */
    const char *kind; /* "crash", "exit", "hang", "timeout", "out of heap" or "wrong" */
    char *message;
    char *notes[MAX_NOTES]; /* further lines, each such as "hint: ..." */
    size_t note_count;
};

/* One allocator on one trace. A figure that was not measured is NAN. */
struct result {
    const struct trace *trace;
    bool valid;
    double util, secs;
    struct explanation error;     /* if not valid */
    struct placement *placements; /* if valid and asked for */
};

struct result result_of(const struct run *run, const struct outcome *outcome);

/* Only times libc's malloc. */
struct result time_libc(const struct options *options, const struct trace *trace);

/* One slow trace may use much of --total-secs, but leaves each later one half its fair share. */
double trace_deadline(const struct options *options, double started, size_t index, size_t count);

void results_destroy(struct result *results, size_t count);

#endif
