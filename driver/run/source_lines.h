/* source_lines.h - Finds the line of the allocator's source where a child died. */
#ifndef SOURCE_LINES_H
#define SOURCE_LINES_H

#include "driver/run/outcome.h"

/*
 * Returns the innermost few frames in the allocator's file, as a new string such as
 * "in place (mm.c:212), called from mm_malloc (mm.c:140)". Returns NULL if the platform cannot
 * tell: it takes Linux, glibc and addr2line.
 */
char *source_lines_locate(const struct crash *crash);

#endif
