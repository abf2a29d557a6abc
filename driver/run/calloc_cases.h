/*
 * calloc_cases.h - Traces have no calloc, so it is tested on the used heap that a trace leaves.
 * These are the calls of that test. Each calloc but the last, which overflows, is followed by a
 * free.
 */
#ifndef CALLOC_CASES_H
#define CALLOC_CASES_H

#include <stddef.h>

#include "driver/input/trace.h"

#define CALLOC_CASES 11

struct calloc_case {
    size_t count, size;
};

extern const struct calloc_case calloc_cases[CALLOC_CASES];

/* A copy of `trace`, and then a request that stands for each call of the test. */
struct trace with_calloc_test(const struct trace *trace);

/* Such as "mm_calloc(7, 3)", for a request of that copy. NULL if it is one of the trace's own. */
const char *calloc_test_words(const struct trace *copy, const struct request *request);

#endif
