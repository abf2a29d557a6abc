/* stress.h - Makes the traces of --stress. They are the same in every run, on every machine. */
#ifndef STRESS_H
#define STRESS_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/trace.h"

/*
 * Returns them in an array that APPEND has made. Some ask for more than a heap of `max_heap` bytes
 * can hold.
 */
struct trace *stress_traces(size_t max_heap, bool has_realloc, size_t *count);

#endif
