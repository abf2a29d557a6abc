/*
 * audit.h - The child's record lies in memory that the allocator can write to, by a bug or on
 * purpose. So the parent works out what it can by itself, and checks the rest.
 */
#ifndef AUDIT_H
#define AUDIT_H

#include <stddef.h>

#include "driver/run/outcome.h"
#include "driver/run/run.h"

/*
 * Makes `outcome` safe to read, sets its peak from the trace, and gives it FAULT_RECORD if it
 * cannot be true. `offsets` has the place in the heap of each request's block, from the last check.
 */
void audit(const struct run *run, const size_t *offsets, struct outcome *outcome);

#endif
