/*
 * invariants.h - The analysis that checks the heap's invariants after each call, and blames the
 * first wrong write.
 */
#ifndef INVARIANTS_H
#define INVARIANTS_H

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"

/* Pass `spectrum` if many traces pass. A fault that those have too then counts for less. */
void analyze_invariants(struct analysis *analysis, const struct execution *execution,
                        const struct layout *layout, const struct listing *listing,
                        const struct analysis *spectrum);

#endif
