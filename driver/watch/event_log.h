/*
 * event_log.h - What an instrumented allocator does, event by event. driver/bind/logger.c writes
 * it, in memory that the parent shares, so it is whole even after a crash.
 */
#ifndef EVENT_LOG_H
#define EVENT_LOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum event_kind {
    EVENT_READ,   /* `size` bytes at `address`, 8 at most, which held `value` */
    EVENT_WRITE,  /* the same, with the new value */
    EVENT_COPY,   /* memcpy or memmove to `address`, from `value` */
    EVENT_FILL,   /* memset, with the byte `value` */
    EVENT_SBRK,   /* mem_sbrk(`size`), after which the heap has `value` bytes */
    EVENT_ENTER,  /* a function starts, called from the code at `address` */
    EVENT_BLOCK,  /* a basic block starts: the code up to the next branch */
    EVENT_LOCAL,  /* 4 bytes of a local variable have become `value` */
    EVENT_CALL,   /* the driver calls the allocator. `value` is 1 for mm_init */
    EVENT_RETURN, /* and gets `address` back */
};

struct event {
    uint64_t address, value;
    uint32_t size;
    uint32_t code;  /* its offset in the program */
    uint32_t frame; /* the index of the EVENT_ENTER of the function that it happened in, or 0 */
    enum event_kind kind;
};

enum log_mode {
    LOG_COUNTS, /* no events, only tallies */
    LOG_WRITES,
    LOG_ACCESSES, /* reads too */
    LOG_PATH,     /* and every function, basic block and local variable */
};

/* Heap accesses by one instruction, or by one function and all that it calls. */
struct tally {
    uint32_t code; /* 0 for an unused entry */
    bool is_function;
    uint32_t active; /* calls under way */
    uint64_t count;
};

#define TALLY_COUNT (1 << 14)

struct event_log {
    enum log_mode mode;
    uint64_t heap; /* its address */
    size_t most_heap_bytes;

    uint64_t reads, writes; /* of the heap, under LOG_COUNTS */
    struct tally tallies[TALLY_COUNT];

    size_t count, capacity; /* The run ends when the log is full. */
    struct event events[];
};

#endif
