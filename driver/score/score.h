/* score.h - Turns the results of the traces into the course's score. */
#ifndef SCORE_H
#define SCORE_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/result.h"

/* On a shared machine, a run can be faster or slower than usual by about this factor. */
#define SPEED_NOISE 1.15

/* Here and below, a figure that was not measured is NAN. */
struct totals {
    size_t count, valid_count;
    size_t error_count; /* failed traces, less the giant ones that only cost points */
    double util;        /* the mean; a failed trace counts as 0 */
    double ops, secs;   /* of the valid traces */
    double throughput;  /* requests per second, as the course takes the mean */
};

struct score {
    double util_points, speed_points;
    double util_most, speed_most;
    double util_slope; /* the points that all of the range from 0 to 100% would earn, at the
                          formula's slope */
    double index;
    double spread;     /* by how much SPEED_NOISE can move that */
    double deduction;  /* for global variables, and for a failed giant trace */
    double net;        /* the index less that */
    double graded;     /* the same, or 0 under the course's pass mark */
    double checkpoint; /* the index by the checkpoint's formula */
    double cap;        /* the requests per second that earn all the speed points */
};

/* Everything that a report is made of. */
struct verdict {
    const struct result *mm, *libc; /* one for each trace; `libc` may be NULL */
    struct totals totals, libc_totals;
    struct score score;
    double speed_over_libc; /* the geometric mean over the traces that both finished */
};

/* As Penn State does. */
double round_up(double points);

bool counts_for_space(const struct trace *trace);
bool counts_for_time(const struct trace *trace);

/* `global_bytes` is the size of the allocator's global variables. */
struct verdict score_results(const struct result *mm, const struct result *libc, size_t count,
                             const struct options *options, size_t global_bytes);

/* Has a trace failed, or is the score under --min-score? */
bool verdict_is_failure(const struct verdict *verdict, const struct options *options);

#endif
