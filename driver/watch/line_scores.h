/*
 * line_scores.h - A number for each of some source lines: its suspiciousness, or its heap accesses.
 */
#ifndef LINE_SCORES_H
#define LINE_SCORES_H

#include <stddef.h>

#include "driver/run/source_lines.h"

struct line_score {
    struct source_line place;
    double score;
};

/* Starts as all zeros. */
struct line_scores {
    struct line_score *all;
    size_t count;
};

/* Leaves it empty. */
void line_scores_free(struct line_scores *scores);

/* 0 for a line that has none. */
double score_of(const struct line_scores *scores, const struct source_line *place);

/* These two do nothing if the place is not the allocator's. */
void add_score(struct line_scores *scores, const struct source_line *place, double score);

/* Does nothing unless the score is higher. The line then comes after all that have it already. */
void raise_score(struct line_scores *scores, const struct source_line *place, double score);

/* The first of those with the highest score. Its line is 0 if none has more than `least`. */
struct line_score best_score(const struct line_scores *scores, double least);

#endif
