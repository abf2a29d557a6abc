/*
 * failures.h - Reports each failed trace as soon as it is known, with what driver/cause finds out.
 */
#ifndef FAILURES_H
#define FAILURES_H

#include <stddef.h>

#include "driver/input/options.h"
#include "driver/report/report.h"
#include "driver/run/judge.h"
#include "driver/run/result.h"

/* Starts as all zeros. */
struct failures {
    const struct result *first;    /* the first trace that failed */
    const struct result *examined; /* the one whose cause was looked for */
    struct shown_output output;
};

/*
 * Prints what the allocator printed in the last trace. Then reports the failures among the first
 * `count` results that are not yet reported.
 */
void report_new_failures(const struct report *report, struct failures *failures,
                         const struct judge *judge, size_t count);

/* The failure to explain in full, or NULL. */
const struct result *main_failure(const struct failures *failures);

void report_notes(const struct report *report, const struct result *failed);

/* For --shrink: shrinks the first trace that failed, and says how that ended. */
void report_shrinking(const struct options *options, const struct result *results, size_t count);

#endif
