/* ranking.h - The table that `make compare` prints. */
#ifndef RANKING_H
#define RANKING_H

#include "entry.h"

void print_ranking(const struct entries *ranked, size_t width);

#endif
