/* study.h - Finds an allocator's layout, on a trace that is made to show it. */
#ifndef STUDY_H
#define STUDY_H

#include <stdint.h>

#include "driver/run/result.h"
#include "driver/watch/layout.h"

/*
 * Runs the allocator as `result` was run. The layout's addresses are for a heap that starts at
 * `heap`.
 */
struct layout study_layout(const struct result *result, uint64_t heap);

#endif
