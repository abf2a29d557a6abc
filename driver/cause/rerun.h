/* rerun.h - Experiments that trace a failure back to its cause, by running the trace again. */
#ifndef RERUN_H
#define RERUN_H

#include "driver/run/passes.h"

/*
 * Looks for the first request that changed a live payload, up to where `failed` stopped. If there
 * is one, returns true and gives the outcome of a run that stops right after it.
 */
bool find_first_damage(const struct run *run, const struct outcome *failed, struct outcome *damage);

/* Did the pass fail only because another had gone before it in the same process? */
bool keeps_state_across_init(const struct run *run, const struct outcome *failed);

#endif
