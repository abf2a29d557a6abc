/* second_try.h - Runs a trace that has failed again, under the course's conditions. */
#ifndef SECOND_TRY_H
#define SECOND_TRY_H

#include "driver/run/result.h"

/* The conditions that an allocator has needed so far, and how it failed without each. */
struct needs {
    unsigned conditions;
    struct result without[CONDITION_COUNT];
};

/* Is it worth running again? A slow allocator stays slow, and a trace too large stays so. */
bool deserves_second_try(const struct result *failed);

/* Returns the result that stands in place of `failed`, and adds to `needs` what that depends on. */
struct result second_try(const struct result *failed, struct needs *needs);

/* The conditions under which the course's driver would run `run`, as far as they fit any trace. */
unsigned course_conditions(void);

/*
 * The same trace's failure where it gets furthest: as it is, under the course's conditions, or with
 * the course's 4-byte pointers. An earlier failure may only be the lack of those.
 */
struct result furthest_failure(const struct result *failed);

#endif
