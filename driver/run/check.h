/* check.h - One checked replay: verifies all that the allocator does, and measures its space. */
#ifndef CHECK_H
#define CHECK_H

#include <stdint.h>

#include "driver/input/trace.h"
#include "driver/run/outcome.h"
#include "driver/run/run.h"

/*
 * Runs the pass that `outcome` names, and records any fault there. For each request it fills in the
 * offset of its block in the heap, and its placement unless `placements` is NULL.
 */
void check_pass(const struct run *run, struct placement *placements, size_t *offsets,
                struct outcome *outcome);

/*
 * Checks the place, alignment and overlap of the blocks that a replay with no checks has just got:
 * an address for each request. Records any fault in `outcome`.
 */
void check_addresses(const struct run *run, void *const *addresses, struct outcome *outcome);

/* The request that last sized the live block around `address`, or NULL. For the crash handler. */
const struct request *check_block_at(uintptr_t address);

#endif
