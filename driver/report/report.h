/* report.h - What a person reads during and after a run, in the words of the course's driver. */
#ifndef REPORT_H
#define REPORT_H

#include <stdio.h>

#include "driver/input/suite.h"
#include "driver/report/findings.h"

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

/* `tool` is the debugger or profiler that keeps this run in one process, or NULL. */
void report_start(const struct report *report, const struct suite *suite, const char *tool);

void report_trace_start(const struct report *report, const struct trace *trace);

/* One line. The first also gets what the allocator printed, and the command that shows it again. */
void report_error(const struct report *report, size_t index, const struct result *failed,
                  bool is_first);

/* Does the report end with a trace's own verdict? Its notes must then come before that. */
bool report_is_by_trace(const struct report *report);
void report_notes(const struct report *report, const struct result *failed);

void report_trace_end(const struct report *report, size_t index, const struct result *result);
void report_verdict(const struct report *report, const struct findings *findings);

/* The very last lines, which graders read: those of -g and -A. */
void report_grader_lines(const struct report *report, const struct verdict *verdict);

#endif
