/* causes.h - Shares out the bytes that one valid trace lost: its final heap, less its peak of data.
 */
#ifndef CAUSES_H
#define CAUSES_H

#include "driver/inspect/waste.h"

enum loss_kind {
    KIND_TAGS,
    KIND_UNSPLIT,
    KIND_GROWTH,
    KIND_MISSED_FIT,
    KIND_NOT_COALESCED,
    KIND_REALLOC,
    KIND_INTERLEAVED,
    KIND_FIT,
    KIND_SPEED, /* This and the next are no matter of bytes. */
    KIND_DEDUCTION,
    KIND_COUNT,
};

struct lost_bytes {
    double bytes;
    size_t moment;  /* the index of a request that shows it */
    char fact[200]; /* what was seen there */
};

/* `result` must have placements. */
void share_out_losses(const struct result *result, struct lost_bytes lost[KIND_COUNT]);

#endif
