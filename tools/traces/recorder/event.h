/* event.h - The log that preload.c writes inside a program and convert.c turns into a trace. */
#ifndef EVENT_H
#define EVENT_H

#include <stdint.h>

/* A log is an array of events. The file has zeroes after the last one, which read as EVENT_END. */
enum event_kind {
    EVENT_END,
    EVENT_ALLOC,
    EVENT_FREE,
    EVENT_REALLOC,
    EVENT_LOST, /* the log could not grow */
    EVENT_EXEC, /* The next program starts a new log, so this is read only if that could not. */
};

struct event {
    uint64_t old_address; /* what free or realloc was given */
    uint64_t new_address; /* what the call returned */
    uint64_t size;
    uint64_t kind;
};

#endif
