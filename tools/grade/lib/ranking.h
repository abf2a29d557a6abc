/* ranking.h - The table that `make compare` prints, and its CSV. */
#ifndef RANKING_H
#define RANKING_H

#include <stdio.h>

#include "tools/grade/lib/entry.h"

/* Sorts them, and prints the table. */
void rank_entries(struct entries *entries, size_t width);

void write_ranking_csv(FILE *out, const struct entries *ranked);

#endif
