/* rounds.h - Decides which of two allocators is better, from timings that were taken in turns. */
#ifndef ROUNDS_H
#define ROUNDS_H

#include <stdbool.h>
#include <stddef.h>

#define FIRST_ROUNDS 3 /* Every allocator gets these. */
#define MAX_ROUNDS 25

/* One figure from each round. It is NAN for a round that the allocator sat out. */
struct samples {
    double all[MAX_ROUNDS];
};

struct standing {
    /* These are exact. */
    size_t valid_count;
    double util;

    double score_spread; /* the points by which noise can move one run's score */
    struct samples scores, kops;
};

/* With no samples. */
struct standing standing_new(void);

size_t sample_count(const struct samples *samples);
double median_of(const struct samples *samples); /* NAN if there are none */

/* Half the distance between the quartiles, as a share of the median. */
double spread_of(const struct samples *samples);

/* For qsort: by the medians, the better one first. */
int standing_order(const struct standing *a, const struct standing *b);

enum comparison {
    COMPARISON_BETTER,
    COMPARISON_SAME,
    COMPARISON_UNSURE, /* more rounds may tell */
};

/* `first` must not come after `second` in that order. */
enum comparison compare_standings(const struct standing *first, const struct standing *second);

#endif
