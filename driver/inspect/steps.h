/* steps.h - Takes pictures of the heap between requests: the blocks, their tags and their links. */
#ifndef STEPS_H
#define STEPS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/input/trace.h"
#include "driver/run/result.h"
#include "driver/watch/layout.h"

#define NO_LINK SIZE_MAX /* it is NULL */
#define UNSET_LINK (SIZE_MAX - 1)
#define WILD_LINK (SIZE_MAX - 2) /* it leads outside the heap */

/* Offsets count from the start of the heap, and a block's is that of its payload. */
struct pictured_block {
    size_t offset, size;
    uint64_t tag;
    bool is_free;
    bool has_bad_footer;
    size_t links[MAX_LINKS], link_count;
    int32_t id; /* of its live payload, if `payload` is not 0 */
    size_t payload;
    bool has_changed; /* since the picture before */
};

struct picture {
    const struct request *request; /* the one that it follows; NULL for mm_init */
    bool is_unfinished;            /* that call never returned */
    size_t heap_bytes;
    struct pictured_block *blocks; /* if no tags are known, only the live payloads */
    size_t count;
    size_t end; /* the block after the last: the epilogue, or where there is no good header */
    bool has_epilogue, lacks_header; /* there */
};

struct steps {
    struct layout layout;
    struct picture *pictures;
    size_t count;
    bool is_cut_short;
};

struct steps_wanted {
    size_t first_requests; /* a picture after each of these */
    size_t also[2];        /* and after the requests with these indexes */
    size_t most_blocks;    /* in all pictures together */
};

/* It has no pictures if there is no instrumented form. */
struct steps steps_take(const struct result *result, const struct steps_wanted *wanted);
void steps_free(struct steps *steps);

#endif
