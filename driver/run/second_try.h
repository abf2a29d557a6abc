/*
 * second_try.h - Runs a failed trace again, under the easier conditions of the course's own driver.
 */
#ifndef SECOND_TRY_H
#define SECOND_TRY_H

#include <stdbool.h>

#include "driver/run/result.h"
#include "driver/run/run.h"

/* The conditions that an allocator has needed so far, and how it failed without each. */
struct needs {
    unsigned conditions;
    struct result without[CONDITION_COUNT];
};

/* False if no condition can help: the allocator is too slow, or the trace is too large. */
bool deserves_second_try(const struct result *failed);

/*
 * Returns the result that counts in place of `failed`. Adds the conditions that it needs to
 * `needs`.
 */
struct result second_try(const struct result *failed, struct needs *needs);

/* The course's conditions that can be used for every trace, since they hide no loss of data. */
unsigned course_conditions(void);

/*
 * Runs the trace as it is, under the course's conditions, and with 4-byte pointers. Returns the
 * failure that comes latest, since an earlier one may only come from the lack of those.
 */
struct result furthest_failure(const struct result *failed);

#endif
