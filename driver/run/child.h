/* child.h - Runs work in a child process, and outlives it whatever it does. */
#ifndef CHILD_H
#define CHILD_H

#include "driver/run/outcome.h"

/* A call into the allocator that takes this long is a hang. */
#define HANG_SECS 2.0

struct time_limits {
    double hang_secs;
    double deadline; /* on clock_seconds; INFINITY for none */
};

typedef void child_work(const void *argument, struct outcome *outcome);

/*
 * Returns the outcome that `work` left, with a fault added if it crashed, exited or took too long.
 */
struct outcome run_in_child(child_work *work, const void *argument, struct time_limits limits);

/* The same in this process, for a debugger: a crash or a hang is then the driver's own. */
struct outcome run_in_place(child_work *work, const void *argument);

#endif
