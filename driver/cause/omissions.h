/*
 * omissions.h - The witness of what a call did not do. No last writer can be blamed for a function
 * that is empty, a block that is never freed, or a free block that a search passes over.
 */
#ifndef OMISSIONS_H
#define OMISSIONS_H

#include "driver/cause/testimony.h"
#include "driver/watch/losses.h"

/* For a trace that failed with heap left. */
void hear_omissions(struct testimony *testimony, const struct watch *watch,
                    const struct layout *layout, const struct listing *listing);

/* Why the heap of this log is so large, if one reason has much of it. Else LOSS_NONE. */
enum loss main_loss(const struct watch *watch, const struct layout *layout);

/*
 * For a trace that used up the heap: blames the first call of the log that adds to `loss`. Adds
 * each call to the listing as a run, which fails if it adds to the loss.
 */
void hear_loss(struct testimony *testimony, const struct watch *watch, const struct layout *layout,
               struct listing *listing, enum loss loss);

#endif
