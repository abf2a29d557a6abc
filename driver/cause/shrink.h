/* shrink.h - Reduces a failing trace to a small legal one that fails in the same way. */
#ifndef SHRINK_H
#define SHRINK_H

#include "driver/run/result.h"

struct shrink_goal {
    double secs;
    bool is_rough;    /* drop requests, and leave their sizes */
    const char *path; /* a file that holds the best result so far at every moment, or NULL */
    void (*show_progress)(size_t requests, size_t tries); /* or NULL */
};

enum shrink_end { SHRINK_DONE, SHRINK_OUT_OF_TIME, SHRINK_TOO_SLOW, SHRINK_NO_FAILURE };

/* Would `small` pass a second try, so that it shows the failure only with --strict? */
bool needs_strict(const struct result *failed, const struct trace *small);

/* After either of the first two ends, `small` is a new trace. */
enum shrink_end shrink(const struct result *failed, const struct shrink_goal *goal,
                       struct trace *small);

#endif
