/* omissions.h - The analysis of what a call should have done, and did not. */
#ifndef OMISSIONS_H
#define OMISSIONS_H

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/losses.h"

/* For a trace that failed before the heap was used up. */
void analyze_omissions(struct analysis *analysis, const struct execution *execution,
                       const struct layout *layout, const struct listing *listing);

/* The loss that takes the most of this log's heap, if that is a large part. Else LOSS_NONE. */
enum loss main_loss(const struct execution *execution, const struct layout *layout);

/*
 * For a trace that used up the heap: blames the first call of the log that adds to `loss`. Adds
 * each call to the listing as a run, which counts as failing if it adds to the loss.
 */
void analyze_loss(struct analysis *analysis, const struct execution *execution,
                  const struct layout *layout, struct listing *listing, enum loss loss);

#endif
