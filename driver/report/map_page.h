/* map_page.h - The heap over time, as one HTML page. The page itself is in page/. */
#ifndef MAP_PAGE_H
#define MAP_PAGE_H

#include <stdio.h>

#include "driver/report/findings.h"

void write_map(FILE *out, const struct findings *findings);

#endif
