/*
 * waste.h - Where the heap's bytes were, worked out from the payloads' addresses and, if they have
 * headers, from the sizes in those.
 */
#ifndef WASTE_H
#define WASTE_H

#include "driver/run/result.h"

/* Without headers, this much between payloads is taken for tags and padding. More is a hole. */
#define SMALL_GAP 32

/* The first four are at one moment. All add up to the final heap. */
enum waste_part { PART_PAYLOAD, PART_GAPS, PART_HOLES, PART_TOP, PART_LATER, PART_COUNT };

struct waste {
    size_t parts[PART_COUNT];
    size_t heap_bytes;
    size_t peak; /* the index of the moment: the peak of live data, or the last before a failure */
    size_t largest_hole;
    size_t reach; /* the end of the highest block that there ever was */
    size_t tag_size,
        tag_offset; /* 0 if the headers are not known. Else the gaps are inside blocks. */

    /* The last request that grew the heap though enough bytes were free in all, or NULL. */
    const struct request *needless_growth;
    size_t free_bytes_then;
};

/* `result` must have placements. */
struct waste waste_measure(const struct result *result);

struct extent {
    size_t start, end; /* of a payload */
    size_t block_size; /* around it, or 0 if that is not known */
};

/* A new array of the payloads that are live before the request with this index, by address. */
struct extent *live_extents(const struct waste *waste, const struct result *result, size_t index,
                            size_t *count);

/* The spaces between the live blocks, and above them, as a request finds them. */
struct holes {
    size_t count, bytes, largest, top;
    size_t fitting_bytes; /* in those that are large enough for the request */
    size_t growth;        /* what the request then added to the heap */

    /* Half of the bytes are in holes up to this size. How many are like it, and what follows one.
     */
    size_t usual, usual_count, neighbour;
};

struct holes holes_before(const struct waste *waste, const struct result *result, size_t index);

/* The size of the block that the request with this index left, or 0 if that is not known. */
size_t waste_block_size(const struct waste *waste, const struct result *result, size_t index);

#endif
