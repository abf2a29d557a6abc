/*
 * ranks.c - An allocator shares the rank of the best one in the group above it, unless that one is
 * clearly better. To compare with the nearest would let many small steps hide a large one.
 */
#include "tools/grade/lib/ranks.h"

#include <stdbool.h>
#include <stdlib.h>

#include "driver/base/util.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/rounds.h"

static int by_standing(const void *a, const void *b)
{
    const struct entry *left = a, *right = b;
    const int order = standing_order(&left->standing, &right->standing);
    return order ? order : COMPARE(left->number, right->number);
}

void assign_ranks(struct entries *entries)
{
    if (entries->count)
        qsort(entries->all, entries->count, sizeof *entries->all, by_standing);
    for (size_t i = 0, best = 0; i < entries->count; i++) {
        if (compare_standings(&entries->all[best].standing, &entries->all[i].standing) ==
            COMPARISON_BETTER)
            best = i;
        entries->all[i].rank = best + 1;
    }
}

bool needs_round(const struct entries *ranked, size_t index, size_t round)
{
    const struct entry *all = ranked->all;
    if (!sample_count(&all[index].standing.kops) || round > MAX_ROUNDS)
        return false;
    if (round <= FIRST_ROUNDS)
        return true;

    /* Any of a group may turn out to be its best, so all of it goes on. */
    const size_t rank = all[index].rank;
    for (size_t i = rank; i < ranked->count && all[i].rank == rank; i++)
        if (compare_standings(&all[rank - 1].standing, &all[i].standing) == COMPARISON_UNSURE)
            return true;
    return false;
}
