/* map_page.h - The heap over time, as one HTML page. The page itself is in page/. */
#ifndef MAP_PAGE_H
#define MAP_PAGE_H

#include <stdio.h>

#include "driver/report/findings.h"

/* The pictures of a trace that a page of `trace_count` traces has room for. */
struct steps_wanted steps_for_map(const struct result *result, size_t trace_count);

void write_map(FILE *out, const struct findings *findings);

#endif
