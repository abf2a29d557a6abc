/* symptom.h - Puts a failed run into words: what happened, and where. */
#ifndef SYMPTOM_H
#define SYMPTOM_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/run.h"

/* Such as "mm_free (f 3) crashed: ...". */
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

#endif
