/* map_page.h - Writes the web page of --map. */
#ifndef MAP_PAGE_H
#define MAP_PAGE_H

#include <stdio.h>

#include "driver/report/findings.h"

void write_map(FILE *out, const struct findings *findings);

#endif
