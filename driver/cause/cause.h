/* cause.h - Looks for the line of the bug behind a failed trace. It changes no verdict. */
#ifndef CAUSE_H
#define CAUSE_H

#include <stdbool.h>

#include "driver/input/options.h"
#include "driver/run/result.h"

/* Is it the kind of failure that a line of the allocator can be blamed for? */
bool has_cause_to_find(const struct result *failed);

/* Shrinks the trace, localizes the fault on that, and adds what it finds to `failed->error`. */
void find_cause(struct result *failed, const struct options *options);

#endif
