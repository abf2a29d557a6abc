/* inspect.h - Looks inside an allocator's heap, for --waste, --steps, --profile and --map. */
#ifndef INSPECT_H
#define INSPECT_H

#include "driver/watch/watch.h"

/* ---- waste.c ---- */

/* Without headers, this much between payloads is taken for tags and padding. More is a hole. */
#define SMALL_GAP 32

/* The first four are at one moment. All add up to the final heap. */
enum waste_part { PART_PAYLOAD, PART_GAPS, PART_HOLES, PART_TOP, PART_LATER, PART_COUNT };

struct waste {
    size_t parts[PART_COUNT];
    size_t heap_bytes;
    size_t peak; /* the index of the moment: the peak of live data, or the last before a failure */
    size_t largest_hole;
    size_t reach;                /* the end of the highest block that there ever was */
    size_t tag_size, tag_offset; /* 0 if the headers are not known */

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

/* The payloads that are live before the request with this index, by address. */
struct extent *live_extents(const struct waste *waste, const struct result *result, size_t index,
                            size_t *count);

/* The spaces between the live blocks, and above them, as a request finds them. */
struct holes {
    size_t count, bytes, largest, top;
    size_t fitting_bytes; /* in those that are large enough for the request */
    size_t growth;        /* what the request then added to the heap */

    /* Half the bytes are in holes up to this size. How many are like it, and what follows one. */
    size_t usual, usual_count, neighbour;
};

struct holes holes_before(const struct waste *waste, const struct result *result, size_t index);

/* The size of the block that the request with this index left, or 0 if that is not known. */
size_t waste_block_size(const struct waste *waste, const struct result *result, size_t index);

/* ---- lost_bytes.c ---- */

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
    size_t moment;    /* the index of a request that shows it */
    const char *fact; /* what was seen there */
};

/* `result` must have placements. */
void share_out_losses(const struct result *result, struct lost_bytes lost[KIND_COUNT]);

/* ---- steps.c ---- */

#define NO_LINK SIZE_MAX /* it is NULL */
#define UNSET_LINK (SIZE_MAX - 1)
#define WILD_LINK (SIZE_MAX - 2) /* it leads outside the heap */

/* Offsets count from the start of the heap, and a block's is that of its payload. */
struct pictured_block {
    size_t offset, size;
    uint64_t tag;
    bool is_free;
    bool has_bad_footer;
    size_t links[MAX_LINKS]; /* of a free block */
    int32_t id;              /* of its live payload, if `payload` is not 0 */
    size_t payload;
    bool has_changed; /* since the picture before */
};

struct picture {
    const struct request *request; /* the one that it follows; NULL for mm_init */
    bool is_unfinished;            /* that call never returned */
    size_t heap_bytes;
    struct pictured_block *blocks; /* with no tags known, the live payloads */
    size_t count;
    size_t end; /* the block after the last: the epilogue, or where there is no good header */
    bool has_epilogue;
};

struct steps {
    struct layout layout;
    struct picture *pictures;
    size_t count;
    bool is_cut_short;
};

struct steps_wanted {
    size_t first_requests; /* a picture after each of these, */
    size_t also[2];        /* and after the requests with these indexes */
    size_t most_blocks;    /* in all */
};

/* Has no pictures if the watcher does not work here. */
struct steps steps_take(const struct result *result, const struct steps_wanted *wanted);

/* ---- profile.c ---- */

/* Over any number of traces. A function's count takes in all that it calls. */
struct profile {
    struct line_scores functions, lines; /* the most accesses first */
    uint64_t accesses;
};

/* Runs the trace once more, sets the result's `reads` and `writes`, and adds them to `profile`. */
void profile_add(struct profile *profile, struct result *result);

#endif
