/*
 * shadow.h - Shadow memory: a copy of the heap, rebuilt from a log, that knows who wrote each word.
 */
#ifndef SHADOW_H
#define SHADOW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/input/trace.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"

/* A block as the program that called malloc sees it. */
struct payload {
    uint64_t address; /* 0 for none */
    size_t size;
    int32_t id;
};

/* Four bytes outside the heap, such as half of a global pointer. */
struct global_word {
    uint64_t address;
    unsigned char bytes[4];
    uint32_t writer;
};

struct shadow {
    const struct execution *execution;
    const struct event *next, *end; /* the events that are not yet applied */
    uint64_t heap, top; /* the addresses of its first byte and of the one after its last */

    /* The call in progress, or else the last one. */
    const struct event *call, *init; /* its EVENT_CALL, and that of the latest mm_init */
    const struct request *request;   /* NULL in mm_init */
    struct payload given, returned;
    struct payload *live; /* by slot; without `given`, and with `returned` */

    size_t capacity;
    unsigned char *bytes;
    uint32_t *writers;           /* for each 4 bytes: the index of the event that last wrote them */
    struct global_word *globals; /* a hash table */
};

struct shadow shadow_new(const struct execution *execution);
void shadow_free(struct shadow *shadow);

/* Applies the next event and returns it, or returns NULL at the end. */
const struct event *shadow_step(struct shadow *shadow);

/* Applies all up to the end of the next call, or of the log. Returns false if nothing was left. */
bool shadow_finish_call(struct shadow *shadow);

bool in_heap(const struct shadow *shadow, uint64_t address);
uint64_t shadow_value(const struct shadow *shadow, uint64_t address, size_t size);

/* The allocator's last write to a word. NULL if there is none, or the program wrote it later. */
const struct event *shadow_writer(const struct shadow *shadow, uint64_t address);
bool holds_program_data(const struct shadow *shadow, uint64_t address);

/* The live payload that shares a byte with the range, or NULL. */
const struct payload *payload_at(const struct shadow *shadow, uint64_t address, size_t size);

bool event_writes(const struct event *event);
bool event_touches(const struct event *event, uint64_t address, size_t size);

#endif
