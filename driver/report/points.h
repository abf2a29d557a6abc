/* points.h - Where the points of a valid run went, in the course's own points, and what wins them.
 */
#ifndef POINTS_H
#define POINTS_H

#include <stdio.h>

#include "driver/inspect/causes.h"
#include "driver/score/score.h"

struct lost_points {
    enum loss_kind kind;
    double points;
    struct texts traces; /* the names of those that lose most this way */
    char message[512];   /* a fact and a remedy */

    size_t trace_index, moment; /* where the fact was seen */
};

struct point_ranking {
    struct lost_points all[KIND_COUNT]; /* the largest first */
    size_t count;
    bool is_known; /* The run was valid and scored, and its traces have placements. */
};

struct point_ranking rank_lost_points(const struct verdict *verdict);
void point_ranking_destroy(struct point_ranking *ranking);

void print_lost_points(FILE *out, const struct point_ranking *ranking,
                       const struct verdict *verdict);

/* Writes `, "losses": [...]`, if they are known. */
void write_lost_points(FILE *out, const struct point_ranking *ranking);

#endif
