/* warnings.h - What an allocator got away with, in words. */
#ifndef WARNINGS_H
#define WARNINGS_H

#include "driver/run/judge.h"

/* A warning that has a place in a trace. */
struct warning {
    char *text;
    size_t trace_index;
    uint32_t line; /* 0 if it has none */
};

struct warnings {
    struct warning items[CONDITION_COUNT + 6];
    size_t count;
    size_t minor_count;      /* the first so many never changed a verdict */
    struct texts conditions; /* the short name of each that the allocator needs */
};

/* Each is there once, however many traces showed it. */
struct warnings find_warnings(const struct judge *judge);

void warnings_destroy(struct warnings *warnings);

#endif
