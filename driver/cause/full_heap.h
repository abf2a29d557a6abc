/* full_heap.h - The analysis of a trace that used up the heap: which calls lose its bytes. */
#ifndef FULL_HEAP_H
#define FULL_HEAP_H

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/input/trace.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/losses.h"

/* The loss that takes the most of this log's heap, if that is a large part. Else LOSS_NONE. */
enum loss main_loss(const struct execution *execution, const struct layout *layout);

/*
 * Blames the first call of the log that adds to `loss`. Adds each call to the listing as a run,
 * which counts as failing if it adds to the loss.
 */
void analyze_loss(struct analysis *analysis, const struct execution *execution,
                  const struct layout *layout, struct listing *listing, enum loss loss);

/* With no loss to blame: blames the log's last growth of the heap for a request of that kind. */
void analyze_growth(struct analysis *analysis, const struct execution *execution,
                    const struct listing *listing, enum request_kind kind);

#endif
