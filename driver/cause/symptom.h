/* symptom.h - Puts a failed run into words: what happened, and where. */
#ifndef SYMPTOM_H
#define SYMPTOM_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/source_lines.h"

/* Such as "mm_free (f 3) crashed: ...". */
const char *describe_failure(const struct run *run, const struct outcome *outcome);

/* Such as "in place (mm.c:212), called from...", or NULL. */
const char *locate_crash(const struct result *failed);

/* The innermost line of those. Its number is 0 if there is none. */
struct source_line crash_line(const struct result *failed);

/* Did both runs stop in the same call, with the same fault? */
bool is_same_failure_point(const struct outcome *a, const struct outcome *b);

/* The line of the trace file where it stopped, or 0 in mm_init. */
uint32_t failure_line(const struct trace *trace, const struct outcome *outcome);

/*
 * Starts `failed->error`. May run the trace again, to find the request that did the damage. What
 * the allocator printed is kept only for the first failure.
 */
void explain_failure(struct result *failed, bool is_first);

#endif
