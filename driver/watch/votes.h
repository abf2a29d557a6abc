/* votes.h - Counts the evidence for and against one guess about a layout. */
#ifndef VOTES_H
#define VOTES_H

#include <stdbool.h>
#include <stddef.h>

struct votes {
    size_t yes, no;
};

static inline void vote(struct votes *votes, bool is_yes)
{
    votes->yes += is_yes;
    votes->no += !is_yes;
}

static inline bool mostly(struct votes votes)
{
    return votes.yes > votes.no;
}

static inline bool nearly_always(struct votes votes)
{
    return votes.yes > 3 * votes.no;
}

#endif
