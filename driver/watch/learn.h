/* learn.h - Learns an allocator's block layout from the log of what it read and wrote. */
#ifndef LEARN_H
#define LEARN_H

#include "driver/watch/execution.h"
#include "driver/watch/layout.h"

/* The time grows with the square of the trace's length, so the trace must be short. */
struct layout learn_layout(const struct execution *execution);

#endif
