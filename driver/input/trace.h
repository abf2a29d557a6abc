/* trace.h - A legal sequence of heap requests, and how to build and write one. */
#ifndef TRACE_H
#define TRACE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define TRACE_MAX_REQUESTS 50000000
#define TRACE_MAX_IDS 50000000
#define TRACE_HEADER_LINES 4

/* The id in `f -1`, which is free(NULL). */
#define NULL_ID (-1)

enum request_kind { REQUEST_ALLOC = 'a', REQUEST_FREE = 'f', REQUEST_REALLOC = 'r' };

/*
 * Ids may be sparse, so each live block also has a slot: a small index, used again after the block
 * is freed. A replay needs a table only as long as the most blocks live at once. Slot 0 is NULL's.
 */
struct request {
    size_t size;
    uint32_t slot;
    enum request_kind kind;
    int32_t id;
    uint32_t line;
};

/* What a trace counts for, in a course with weighted traces. */
enum weight { WEIGHT_NONE, WEIGHT_BOTH, WEIGHT_SPACE, WEIGHT_TIME };

struct trace {
    const char *path;      /* for messages: it has no control characters */
    const char *name;      /* the last part of `path` */
    const char *real_path; /* for the system, and for JSON */
    struct request *requests;
    size_t count;
    size_t slot_count;
    size_t id_count; /* the highest id plus one */
    enum weight weight;

    /* The most bytes that are live at once, and where. trace_find_peak sets them. */
    uint32_t peak_line;
    double peak_bytes;

    bool is_giant;        /* it runs in a sparse heap */
    bool is_cut_short;    /* its header promises more requests */
    unsigned giant_shift; /* its giant sizes were shifted down by so many bits */

    /* Only for trace_append. */
    uint32_t **slot_pages; /* id -> slot, or 0 if the id is not live */
    uint32_t *spare_slots;
    size_t spare_count;
};

struct trace trace_new(const char *path);
void trace_free(struct trace *trace);

/* Adds a request whose id is NULL_ID or under TRACE_MAX_IDS. Returns NULL, or why it is illegal. */
const char *trace_append(struct trace *trace, struct request request);

bool trace_is_live(struct trace *trace, size_t id);

/* Adds a request that the caller knows to be legal, on the line that trace_write will give it. */
void trace_add(struct trace *trace, enum request_kind kind, size_t id, size_t size);

/* Adds a free for every block that is still live. */
void trace_balance(struct trace *trace);

/* Multiplies every size by one factor, 5 to 20% away from 1, that `seed` picks. */
void trace_perturb(struct trace *trace, uint64_t seed);

/* Counts each block as a multiple of `alignment`, since no allocator can pack them closer. */
void trace_find_peak(struct trace *trace, size_t alignment);

/* The most bytes that are live at once, with no rounding. */
size_t trace_exact_peak(const struct trace *trace);

/* The sum of all sizes, as they would be after trace_scale_down. */
double trace_total_bytes(const struct trace *trace, unsigned shift, size_t floor);

/* Shifts each size over `floor` down by `shift` bits, but not below `floor`. */
void trace_scale_down(struct trace *trace, unsigned shift, size_t floor);

/* The request before `index` that last sized the same block, or `index` if there is none. */
size_t previous_request(const struct trace *trace, size_t index);

/* Of its requests, in hexadecimal. */
const char *trace_checksum(const struct trace *trace);

void trace_write(const struct trace *trace, FILE *out);

/* Does the request leave its id without a block? */
static inline bool request_ends_block(const struct request *request)
{
    return request->kind == REQUEST_FREE || (request->kind == REQUEST_REALLOC && !request->size);
}

/* Does it end a block for which the allocator has returned NULL? `f -1` is meant to. */
static inline bool request_frees_nothing(const struct request *request, bool has_block)
{
    return request_ends_block(request) && request->id != NULL_ID && !has_block;
}

/* The request as a trace file has it, such as "a 7 100". */
struct request_text {
    char text[40];
};
struct request_text request_text(const struct request *request);

/* The allocator function that serves the request, such as "mm_malloc". */
const char *request_function(const struct request *request);

#endif
