/* learn.h - Learns an allocator's block layout from the log of what it read and wrote. */
#ifndef LEARN_H
#define LEARN_H

#include "driver/watch/execution.h"
#include "driver/watch/layout.h"

struct layout learn_layout(const struct execution *execution);

#endif
