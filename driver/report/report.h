/* report.h - What a person reads during and after a run, in the words of the course's driver. */
#ifndef REPORT_H
#define REPORT_H

#include <stdio.h>

#include "driver/input/suite.h"
#include "driver/score/score.h"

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

void report_start(const struct report *report, const struct suite *suite);
void report_trace_start(const struct report *report, const struct trace *trace);
void report_trace_end(const struct report *report, size_t index, const struct result *result,
                      const struct outcome *outcome);
void report_verdict(const struct report *report, const struct verdict *verdict);

/* The very last lines, which graders read: those of -g and -A. */
void report_grader_lines(const struct report *report, const struct verdict *verdict);

#endif
