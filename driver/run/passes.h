/* passes.h - One run of one trace: check it, check it again, time it. */
#ifndef PASSES_H
#define PASSES_H

#include "driver/input/options.h"
#include "driver/run/check.h"
#include "driver/run/child.h"

struct run {
    const struct options *options;
    const struct trace *trace;
    enum pass first_pass, last_pass;
    struct check_extras extras[PASS_TIMED]; /* for each checking pass */
    bool use_libc;                          /* in the timed pass */
    bool silent; /* drops what the allocator prints; else only the first pass is heard */
    struct time_limits limits;
};

/* The run that the command line asks for. */
struct run run_plan(const struct options *options, const struct trace *trace, double deadline);

struct outcome run_trace(const struct run *run);

#endif
