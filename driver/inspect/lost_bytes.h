/* lost_bytes.h - Divides the bytes that a valid trace wasted among the reasons for that. */
#ifndef LOST_BYTES_H
#define LOST_BYTES_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/run/result.h"

enum loss_kind {
    KIND_TAGS,
    KIND_UNSPLIT,
    KIND_GROWTH,
    KIND_MISSED_FIT,
    KIND_NOT_COALESCED,
    KIND_REALLOC,
    KIND_INTERLEAVED,
    KIND_FIT,
    KIND_SPEED, /* This and the next cost points, but no bytes. */
    KIND_DEDUCTION,
    KIND_COUNT,
};

struct lost_bytes {
    double bytes;
    size_t moment;        /* the index of a request that shows it */
    const char *fact;     /* what was seen there */
    bool is_from_realloc; /* the block of that fact */
    bool is_leak;         /* the bytes are in blocks that are never freed */
};

/* `result` must have placements. */
void share_out_losses(const struct result *result, struct lost_bytes lost[KIND_COUNT]);

#endif
