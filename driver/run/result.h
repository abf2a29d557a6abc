/* measure.h - Runs a suite of traces, and gathers a result for each. */
#ifndef MEASURE_H
#define MEASURE_H

#include "report.h"

/* Checks, sizes and times the allocator, and reports each failure as it happens. */
struct result *measure_mm(const struct suite *suite, const struct report *report);

/* Only times libc's malloc. */
struct result *measure_libc(const struct suite *suite, const struct options *options);

void results_destroy(struct result *results, size_t count);

#endif
