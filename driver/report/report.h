/* report.h - Opens the report's streams, and prints what comes before and between the traces. */
#ifndef REPORT_H
#define REPORT_H

#include <stdbool.h>
#include <stdio.h>

#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/input/trace.h"
#include "driver/run/output.h"
#include "driver/run/result.h"
#include "driver/run/run.h"

struct report {
    const struct options *options;
    FILE *text; /* for people */
    FILE *json; /* with --json; else NULL */
};

/*
 * When a program will read standard output, keeps that stream for the report alone: whatever the
 * allocator prints goes to standard error.
 */
struct report report_open(const struct options *options);

/* Stops the program if any of the output was lost. */
void report_close(const struct report *report);

/* Under --json, most of the text is left out. */
bool report_is_quiet(const struct report *report);

/* Does each trace end with its own verdict? The notes on a failure must then come before that. */
bool report_is_by_trace(const struct report *report);

/* `tool` is the debugger or profiler that keeps this run in one process, or NULL. */
void report_start(const struct report *report, const struct suite *suite, const char *tool);

void report_trace_start(const struct report *report, const struct trace *trace);
void report_trace_end(const struct report *report, size_t index, const struct result *result);

/* How much of the allocator's own output has been shown. Starts as all zeros. */
struct shown_output {
    size_t lines[2];
    bool is_cut;
};

/*
 * Prints the start of what the allocator has printed in one trace. Returns whether there is more.
 */
bool report_output(struct shown_output *shown, const struct kept_output *kept);

/* They print on standard error. */
struct run_callbacks report_callbacks(const struct options *options);

#endif
