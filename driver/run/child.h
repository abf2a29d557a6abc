/* child.h - Runs work in a child process, and notices if it crashes, exits or hangs. */
#ifndef CHILD_H
#define CHILD_H

#include "driver/run/outcome.h"
#include "driver/run/run.h"

/*
 * The clock for time limits. It stops while a child waits for a processor, a pager or a debugger.
 */
double charged_seconds(void);

/* From now on it runs at least at this share of the real clock's speed. */
void charge_at_least(double share);

/*
 * Runs `work`, which keeps `shared` up to date, within the run's limits. Returns that outcome, with
 * a fault added if the child crashed, exited or took too long.
 */
struct outcome run_in_child(void (*work)(void), const struct outcome *shared,
                            const struct run *run);

/* For the child to call: from now on it keeps `outcome->pulses` up to date. */
void count_processor_time(struct outcome *outcome);

/* Runs `work` in this process, for a debugger. A crash then ends the driver. */
struct outcome run_in_place(void (*work)(void), const struct outcome *outcome,
                            const struct run *run);

#endif
