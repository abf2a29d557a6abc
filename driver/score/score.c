#include "score.h"

#include <math.h>

#include "driver/input/course.h"

bool counts_for_space(const struct trace *trace)
{
    return !course.weighted_traces || trace->weight == WEIGHT_BOTH || trace->weight == WEIGHT_SPACE;
}

bool counts_for_time(const struct trace *trace)
{
    return !course.weighted_traces || trace->weight == WEIGHT_BOTH || trace->weight == WEIGHT_TIME;
}

static struct totals add_up(const struct result *results, size_t count)
{
    struct totals totals = {.count = count};
    size_t space_count = 0;
    for (size_t i = 0; i < count; i++) {
        const struct result *result = &results[i];
        space_count += counts_for_space(result->trace);
        if (!result->valid)
            continue;
        totals.valid_count++;
        if (counts_for_space(result->trace))
            totals.util += result->util;
        if (counts_for_time(result->trace)) {
            totals.ops += (double)result->trace->count;
            totals.secs += result->secs;
        }
    }
    totals.util = space_count && totals.valid_count ? totals.util / (double)space_count : NAN;
    if (totals.ops == 0)
        totals.secs = NAN;
    return totals;
}

/* From 0 to 1. fmax makes that 0 for what was not measured. */
static double share(double value, struct ramp ramp)
{
    return fmin(fmax((value - ramp.low) / (ramp.high - ramp.low), 0), 1);
}

static struct score apply_formula(const struct totals *totals, double cap)
{
    const struct ramp speed = {course.throughput.low / course.throughput.high * cap, cap};
    struct score score = {
        .util_points = 100 * course.util_weight * share(totals->util, course.util),
        .speed_points = 100 * (1 - course.util_weight) * share(totals->ops / totals->secs, speed),
        .cap = cap,
    };
    score.index = course.correctness_only ? 100 : score.util_points + score.speed_points;
    if (totals->valid_count < totals->count)
        score.index *=
            course.partial_credit ? (double)totals->valid_count / (double)totals->count : 0;
    score.graded = rint(score.index) < course.pass_mark ? 0 : score.index;
    return score;
}

static double mean_speed_ratio(const struct result *mm, const struct result *libc, size_t count)
{
    double log_sum = 0, terms = 0;
    for (size_t i = 0; i < count; i++) {
        const double ratio = libc[i].secs / mm[i].secs;
        if (!isnan(ratio)) {
            log_sum += log(ratio);
            terms++;
        }
    }
    return terms > 0 ? exp(log_sum / terms) : NAN;
}

struct verdict score_results(const struct result *mm, const struct result *libc, size_t count,
                             const struct options *options)
{
    struct verdict verdict = {
        .mm = mm, .libc = libc, .totals = add_up(mm, count), .speed_over_libc = NAN};
    double cap = course.throughput.high;
    if (libc) {
        verdict.libc_totals = add_up(libc, count);
        verdict.speed_over_libc = mean_speed_ratio(mm, libc, count);
        if (options->calibrate && !isnan(verdict.libc_totals.secs))
            cap = verdict.libc_totals.ops / verdict.libc_totals.secs;
    }
    verdict.score = apply_formula(&verdict.totals, cap);
    if (options->check_only && !course.correctness_only)
        verdict.score = (struct score){NAN, NAN, NAN, NAN, cap};
    return verdict;
}
