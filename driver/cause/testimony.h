/*
 * testimony.h - What one witness says of a failure, and how the witnesses are weighed. Each works
 * from evidence of its own, so where two agree they are likely to be right.
 */
#ifndef TESTIMONY_H
#define TESTIMONY_H

#include "driver/cause/listing.h"

enum witness {
    WITNESS_COMPILER, /* remarks.c: a warning on the failing path */
    WITNESS_OMISSION, /* omissions.c: what a call did not do */
    WITNESS_WATCHER,  /* *_rules.c: who wrote the first wrong word */
    WITNESS_SPECTRUM, /* spectrum.c: lines that failing traces reach and passing ones do not */
    WITNESS_COUNT,
};

struct clue {
    struct source_line place;
    double score; /* 1 for a witness's first choice, when it has good reason */
};

struct testimony {
    char seen[320]; /* a sentence on what was observed, or "" */
    struct clue *clues;
    size_t count, capacity;

    bool is_late;       /* what it saw may well be only the effect of an earlier fault */
    bool doubts_macros; /* what it saw is typical of a wrong macro */
};

/* Raises the line's score to `score`, if it is lower. */
void testify(struct testimony *testimony, const struct source_line *place, double score);
double score_of(const struct testimony *testimony, const struct source_line *place);

struct ruling {
    struct source_line places[MAX_PLACES]; /* the likeliest first */
    size_t count;
    bool agrees[WITNESS_COUNT]; /* with the first place */
    bool is_sure;
};

struct ruling weigh(const struct testimony testimonies[WITNESS_COUNT]);

#endif
