/* waste.h - Works out where the heap's bytes were: in payloads, tags, holes or the unused top. */
#ifndef WASTE_H
#define WASTE_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/trace.h"
#include "driver/run/result.h"

/* With no known headers, a gap up to this size is taken for tags and padding. More is a hole. */
#define SMALL_GAP 32

/* The first four are measured at one moment. All add up to the final heap. */
enum waste_part { PART_PAYLOAD, PART_GAPS, PART_HOLES, PART_TOP, PART_LATER, PART_COUNT };

struct waste {
    size_t parts[PART_COUNT];
    size_t heap_bytes;
    size_t peak; /* that moment's request: the peak of live data, or the last before a failure */
    size_t largest_hole;
    size_t reach;                /* the end of the highest block that there ever was */
    size_t tag_size, tag_offset; /* 0 if the headers are not known */

    /* The last request that grew the heap though enough bytes were free in all, or NULL. */
    const struct request *needless_growth;
    size_t free_bytes_then;
};

/* `result` must have placements. */
struct waste waste_measure(const struct result *result);

/* The size of the block that the request with this index got, or 0 if that is not known. */
size_t waste_block_size(const struct waste *waste, const struct result *result, size_t index);

struct extent {
    size_t start, end; /* of a payload */
    size_t block_size; /* of the block around it, or 0 if that is not known */
    bool is_from_realloc;
};

/* The end of the block around it, or else of the payload. */
size_t block_end(const struct waste *waste, const struct extent *extent);

/*
 * The payloads that are live before the request with this index, by address. The caller frees them.
 */
struct extent *live_extents(const struct waste *waste, const struct result *result, size_t index,
                            size_t *count);

/* The spaces between the live blocks, and above them, just before a request. */
struct holes {
    size_t count, bytes, largest, top;
    size_t fitting_bytes; /* in those that are large enough for the request */
    size_t growth;        /* what the request then added to the heap */

    size_t usual;       /* half of the bytes are in holes up to this size */
    size_t usual_count; /* how many holes have about that size */
    size_t neighbour;   /* the size of the payload after such a hole */
};

struct holes holes_before(const struct waste *waste, const struct result *result, size_t index);

#endif
