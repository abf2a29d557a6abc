/* passes.h - One run of one trace: check it, check it again, time it. */
#ifndef PASSES_H
#define PASSES_H

#include "driver/base/shared.h"
#include "driver/input/options.h"
#include "driver/run/check.h"
#include "driver/run/child.h"
#include "driver/run/conditions.h"

struct run {
    const struct trace *trace;
    struct check_setting setting;
    struct check_extras extras[PASS_TIMED]; /* for each checking pass */
    enum pass first_pass, last_pass;
    bool untimed;  /* the last pass is made once, only to see that it works */
    bool use_libc; /* in the timed pass */
    bool in_place; /* in this process, not in a child */
    struct time_limits limits;
    const char *program; /* a copy of the driver to run it in, or NULL for this one */

    /* What the allocator prints is dropped, except in this replay, counting from 1. */
    uint32_t heard_replay;
    int heard_fd; /* where that goes, or 0 for the usual streams */

    /* For the run to fill in, if they have memory. */
    struct shared placements, watch_log;
};

/* The run that the command line asks for. */
struct run run_plan(const struct options *options, const struct trace *trace, double deadline);

/* The same run as an experiment: silent, untimed, quick to call a hang, and filling in nothing. */
struct run run_again(const struct run *run);

struct outcome run_trace(const struct run *run);

/* If this program is a copy that another driver has started for a run, makes the run and exits. */
void serve_as_copy(void);

/* The memory of the run's `watch_log`, for the hooks of a watched copy. */
void *current_watch_log(void);

#endif
