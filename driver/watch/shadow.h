/*
 * shadow.h - Plays a log back, one event at a time. It keeps a copy of the heap and of the
 * allocator's globals, and knows who last wrote each 4-byte word.
 */
#ifndef SHADOW_H
#define SHADOW_H

#include "driver/watch/watcher.h"

/* A block as the program has it. */
struct payload {
    uint64_t address; /* 0 for none */
    size_t size;
    int32_t id;
};

#define GLOBAL_WORDS 4096

struct shadow {
    const struct watch *watch;
    const struct event *next, *end;
    uint64_t heap, top; /* the addresses of its first byte and of the one after its last */

    /* The call in progress, or else the last one. */
    const struct event *call, *init; /* its EVENT_CALL, and that of the latest mm_init */
    const struct request *request;   /* NULL in mm_init */
    struct payload given, returned;
    struct payload *live; /* by slot; without `given`, and with `returned` */

    size_t capacity;
    unsigned char *bytes;
    uint32_t *writers;
    struct global_word {
        uint64_t address;
        unsigned char bytes[4];
        uint32_t writer;
    } * globals;
};

void shadow_init(struct shadow *shadow, const struct watch *watch);
void shadow_destroy(struct shadow *shadow);

/* Applies the next event and returns it, or returns NULL at the end. */
const struct event *shadow_step(struct shadow *shadow);

/* The same up to the end of the next call, or of the log. Returns false if nothing was left. */
bool shadow_finish_call(struct shadow *shadow);

bool in_heap(const struct shadow *shadow, uint64_t address);
uint64_t shadow_value(const struct shadow *shadow, uint64_t address, size_t size);

/* The allocator's last write to the word at `address`. NULL if there is none, or the program's is
 * later. */
const struct event *shadow_writer(const struct shadow *shadow, uint64_t address);
bool holds_program_data(const struct shadow *shadow, uint64_t address);

/* The live payload that shares a byte with the range, or NULL. */
const struct payload *payload_at(const struct shadow *shadow, uint64_t address, size_t size);

bool event_writes(const struct event *event);
bool event_touches(const struct event *event, uint64_t address, size_t size);

#endif
