/* waste.h - Where the heap's bytes were, worked out from the payloads' addresses alone. */
#ifndef WASTE_H
#define WASTE_H

#include "driver/run/result.h"

/* Between payloads, this much is taken for tags and padding. More is a hole. */
#define SMALL_GAP 32

/* The first four are at the peak of live data. All add up to the final heap. */
enum waste_part { PART_PAYLOAD, PART_GAPS, PART_HOLES, PART_TOP, PART_LATER, PART_COUNT };

struct waste {
    size_t parts[PART_COUNT];
    size_t heap_bytes;
    size_t peak; /* the index of the request that reached it */
    size_t largest_hole;

    /* The last request that grew the heap though enough bytes were free in all, or NULL. */
    const struct request *needless_growth;
    size_t free_bytes_then;
};

/* `result` must be valid and have placements. */
struct waste waste_measure(const struct result *result);

#endif
