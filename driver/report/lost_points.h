/* lost_points.h - Ranks where a valid run's points went, and says what would win them back. */
#ifndef LOST_POINTS_H
#define LOST_POINTS_H

#include <stdbool.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/inspect/lost_bytes.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

struct lost_points {
    enum loss_kind kind;
    double points;
    struct texts traces; /* the names of those that lose most this way */
    const char *message; /* a fact and a remedy */

    size_t trace_index; /* where the fact was seen */
    struct lost_bytes seen;
};

struct point_ranking {
    struct lost_points all[KIND_COUNT]; /* the largest first */
    size_t count;
    bool has_advice; /* for a loss that is worth it */
    bool is_known;   /* The run was valid and scored, and its traces have placements. */
};

struct point_ranking rank_lost_points(const struct verdict *verdict);

/* For a trace that filled the heap: the first line of a ranking by bytes. May be NULL. */
const char *largest_loss_words(const struct result *failed);

void print_lost_points(FILE *out, const struct point_ranking *ranking,
                       const struct verdict *verdict);

/* Writes `, "losses": [...]`, if they are known. */
void write_lost_points(FILE *out, const struct point_ranking *ranking);

#endif
