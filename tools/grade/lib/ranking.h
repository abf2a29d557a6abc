/* ranking.h - The table that `make compare` prints, and its CSV. */
#ifndef RANKING_H
#define RANKING_H

#include <stdio.h>

#include "tools/grade/lib/entry.h"

void print_ranking(const struct entries *ranked, size_t width);

void write_ranking_csv(FILE *out, const struct entries *ranked);

#endif
