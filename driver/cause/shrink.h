/* shrink.h - Reduces a failing trace to a small legal one that fails in the same way. */
#ifndef SHRINK_H
#define SHRINK_H

#include "driver/run/result.h"

/*
 * Shrinks the first trace that failed into the file that --shrink names. That file holds the best
 * result so far at every moment. Progress goes to standard error.
 */
void shrink_first_failure(const struct result *results, size_t count,
                          const struct options *options);

#endif
