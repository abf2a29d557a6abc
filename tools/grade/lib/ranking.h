/* ranking.h - The table that `make compare` prints, and its CSV. */
#ifndef RANKING_H
#define RANKING_H

#include <stddef.h>

#include "driver/base/outfile.h"
#include "tools/grade/lib/entry.h"

void print_ranking(const struct entries *ranked, size_t width);

extern const struct file_kind ranking_kind;

void save_ranking(const char *path, const struct entries *ranked);

#endif
