/* shrink.h - Makes a failing trace as small as it can, by delta debugging. */
#ifndef SHRINK_H
#define SHRINK_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/outfile.h"
#include "driver/input/trace.h"
#include "driver/run/result.h"

struct shrink_goal {
    double secs, work; /* limits: see budget.h for the second. Either may be INFINITY. */
    bool is_rough;     /* only drop requests: do not lower their sizes */

    /* Each may be NULL. The draft always holds the best trace so far. */
    struct outfile *draft;
    void (*on_progress)(size_t requests, size_t tries);
};

enum shrink_end { SHRINK_DONE, SHRINK_OUT_OF_TIME, SHRINK_TOO_SLOW, SHRINK_NO_FAILURE };

/* After either of the first two ends, `small` is a new trace, which the caller frees. */
enum shrink_end shrink(const struct result *failed, const struct shrink_goal *goal,
                       struct trace *small);

/* Would `small` pass a second try, so that it shows the failure only with --strict? */
bool needs_strict(const struct result *failed, const struct trace *small);

#endif
