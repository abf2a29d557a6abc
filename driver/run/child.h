/* child.h - Runs work in a child process, and outlives it whatever it does. */
#ifndef CHILD_H
#define CHILD_H

#include "driver/run/outcome.h"

/* A call into the allocator that works this long, or sleeps this long, is a hang. */
#define HANG_SECS 2.0

/* The same, for an allocator that has already failed or hung once. */
#define SHORT_HANG_SECS 0.4

/* A clock for limits. It stands still while a child waits for a processor, a pager or a person. */
double charged_seconds(void);

struct time_limits {
    double hang_secs;
    double deadline; /* on charged_seconds; INFINITY for none */

    /* Called every few seconds while the child runs, unless it is NULL. */
    void (*show_progress)(const struct outcome *outcome);
};

/*
 * Runs `work`, which keeps `shared` up to date. Returns that outcome, with a fault added if the
 * child crashed, exited or took too long.
 */
struct outcome run_in_child(void (*work)(void), const struct outcome *shared,
                            struct time_limits limits);

/* For the child to call: from now on it keeps `outcome->pulses` up to date. */
void count_processor_time(struct outcome *outcome);

/* The same as run_in_child in this process, for a debugger. A crash is then the driver's own. */
struct outcome run_in_place(void (*work)(void), const struct outcome *outcome);

#endif
