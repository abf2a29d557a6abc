/* cause.h - Explains a trace that has failed. It changes no verdict. */
#ifndef CAUSE_H
#define CAUSE_H

#include "driver/run/run.h"

/* ---- symptom.c ---- */

const char *describe_failure(const struct run *run, const struct outcome *outcome);

/* Such as "in place (mm.c:212), called from...", or NULL. */
const char *locate_crash(const struct result *failed);

/* The line of the trace file where it stopped, or 0 in mm_init. */
uint32_t failure_line(const struct trace *trace, const struct outcome *outcome);

/*
 * Starts `failed->error`. May run the trace again, to find the request that did the damage. What
 * the allocator printed is kept only for the first failure.
 */
void explain_failure(struct result *failed, bool is_first);

/* ---- hints.c ---- */

/* Adds a note to `failed->error`, if there is evidence. */
void add_hint(struct result *failed);

/* The command that shows the failure again, or NULL. */
const char *reproduce_note(const struct result *failed, const struct options *options);

/* What the user types to run this driver, with the flags that shaped this run. */
const char *driver_command(const struct options *options, const char *flags);

/* ---- shrink.c ---- */

struct shrink_goal {
    double secs;
    bool is_rough;    /* drop requests, and leave their sizes */
    const char *path; /* for --shrink: it holds the best trace so far, and progress is shown */
};

enum shrink_end { SHRINK_DONE, SHRINK_OUT_OF_TIME, SHRINK_TOO_SLOW, SHRINK_NO_FAILURE };

/* Would `small` pass a second try, so that it shows the failure only with --strict? */
bool needs_strict(const struct result *failed, const struct trace *small);

/* After either of the first two ends, `small` is a new trace. */
enum shrink_end shrink(const struct result *failed, const struct shrink_goal *goal,
                       struct trace *small);

/* ---- cause.c ---- */

/* Is it the kind of failure that a line of the allocator can be blamed for? */
bool has_cause_to_find(const struct result *failed);

/* Shrinks the trace, watches the allocator on that, and adds what it finds to `failed->error`. */
void find_cause(struct result *failed, const struct options *options);

#endif
