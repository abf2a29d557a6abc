/* ranks.h - Puts allocators in order, with one rank for those that cannot be told apart. */
#ifndef RANKS_H
#define RANKS_H

#include <stdbool.h>
#include <stddef.h>

#include "tools/grade/lib/entry.h"

/* Sorts them, and sets each one's `rank`. */
void assign_ranks(struct entries *entries);

/* After that: should the entry at `index` be timed in round number `round`, from 1? */
bool needs_round(const struct entries *ranked, size_t index, size_t round);

#endif
