/* score.h - Turns the results of the traces into the course's score. */
#ifndef SCORE_H
#define SCORE_H

#include "driver/run/result.h"

/* Here and below, a figure that was not measured is NAN. */
struct totals {
    size_t count, valid_count;
    double util;      /* the mean; a failed trace counts as 0 */
    double ops, secs; /* of the valid traces */
};

struct score {
    double util_points, speed_points;
    double index;
    double graded; /* the index, or 0 under the course's pass mark */
    double cap;    /* the requests per second that earn all the speed points */
};

/* Everything that a report is made of. */
struct verdict {
    const struct result *mm, *libc; /* one for each trace; `libc` may be NULL */
    struct totals totals, libc_totals;
    struct score score;
    double speed_over_libc; /* the geometric mean over the traces that both finished */
};

bool counts_for_space(const struct trace *trace);
bool counts_for_time(const struct trace *trace);

struct verdict score_results(const struct result *mm, const struct result *libc, size_t count,
                             const struct options *options);

#endif
