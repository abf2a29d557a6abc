/* map.h - The heap over time, as one HTML page. The page itself is in page/. */
#ifndef MAP_H
#define MAP_H

#include <stdio.h>

#include "score.h"

void write_map(FILE *out, const struct verdict *verdict);

#endif
