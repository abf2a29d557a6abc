/* warnings.h - Puts into words what is wrong with a run but did not fail it. */
#ifndef WARNINGS_H
#define WARNINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/text.h"
#include "driver/run/judge.h"

struct warning {
    const char *text;
    bool is_minor; /* it never changed a verdict */
    size_t trace_index;
    uint32_t line;    /* 0 if it has no place in a trace */
    bool casts_doubt; /* on the score, so that a person should look at a grade */
};

struct warnings {
    struct warning *items; /* the caller frees them */
    size_t count;
    struct texts conditions;   /* the short name of each that the allocator needs */
    const char *ilp32_failure; /* the text of the one on a 32-bit build, or NULL */
};

/* Each is there once, however many traces showed it. */
struct warnings find_warnings(const struct judge *judge);

#endif
