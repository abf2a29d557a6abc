/* score.c - Adds up the traces' results, and applies the course's formula. */
#include "driver/score/score.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/result.h"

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
    double timed_count = 0, sum_of_inverses = 0;
    for (size_t i = 0; i < count; i++) {
        const struct result *result = &results[i];
        space_count += counts_for_space(result->trace);
        totals.error_count +=
            !result->valid && !(result->trace->is_giant && course.giant_penalty > 0);
        if (!result->valid)
            continue;
        totals.valid_count++;
        if (counts_for_space(result->trace))
            totals.util += result->util;
        if (counts_for_time(result->trace)) {
            totals.ops += (double)result->trace->count;
            totals.secs += result->secs;
            timed_count++;
            sum_of_inverses += result->secs / (double)result->trace->count;
        }
    }
    totals.util = space_count && totals.valid_count ? totals.util / (double)space_count : NAN;
    if (totals.ops == 0)
        totals.secs = NAN;
    totals.throughput = course.harmonic_throughput && timed_count > 0
                            ? timed_count / sum_of_inverses
                            : totals.ops / totals.secs;
    return totals;
}

/* From 0 to 1. fmax makes that 0 for what was not measured. */
static double share(double value, struct ramp ramp)
{
    return fmin(fmax((value - ramp.low) / (ramp.high - ramp.low), 0), 1);
}

/* `scale` stretches the formula's speeds, for --calibrate. */
static struct score apply_formula(const struct totals *totals, const struct formula *formula,
                                  double scale)
{
    const double throughput = totals->throughput / scale;
    struct score score = {.cap = formula->throughput.high * scale,
                          .util_most = course.points * formula->util_weight,
                          .speed_most = course.points * (1 - formula->util_weight)};
    score.util_slope = score.util_most / (formula->util.high - formula->util.low);
    if (!(totals->util < formula->util_floor || throughput < formula->throughput_floor)) {
        score.util_points = score.util_most * share(totals->util, formula->util);
        score.speed_points = score.speed_most * share(throughput, formula->throughput);
    }
    score.index = course.correctness_only ? 100 : score.util_points + score.speed_points;
    if (totals->error_count)
        score.index *=
            course.partial_credit ? (double)totals->valid_count / (double)totals->count : 0;
    return score;
}

double round_up(double points)
{
    return fmax(ceil(points - 1e-9), 0); /* A sum that should be whole stays so. */
}

static double deduction_of(const struct totals *totals, size_t global_bytes)
{
    const double excess = ceil(((double)global_bytes - (double)course.globals_limit) / 8);
    const bool giant_failed = totals->valid_count + totals->error_count < totals->count;
    return fmin(fmax(excess, 0), course.globals_penalty) +
           (giant_failed ? course.giant_penalty : 0);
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

/* With -c nothing is timed, so there is no score. */
static struct score unscored(double cap)
{
    return (struct score){.util_points = NAN,
                          .speed_points = NAN,
                          .util_most = NAN,
                          .speed_most = NAN,
                          .util_slope = NAN,
                          .index = NAN,
                          .spread = NAN,
                          .deduction = NAN,
                          .net = NAN,
                          .graded = NAN,
                          .checkpoint = NAN,
                          .cap = cap};
}

struct verdict score_results(const struct result *mm, const struct result *libc, size_t count,
                             const struct options *options, size_t global_bytes)
{
    struct verdict verdict = {
        .mm = mm, .libc = libc, .totals = add_up(mm, count), .speed_over_libc = NAN};
    const struct formula *formula =
        options->checkpoint && course.style == STYLE_CMU ? &course.checkpoint : &course.formula;
    double scale = 1;
    if (libc) {
        verdict.libc_totals = add_up(libc, count);
        verdict.speed_over_libc = mean_speed_ratio(mm, libc, count);
        if (options->calibrate && !isnan(verdict.libc_totals.throughput))
            scale = verdict.libc_totals.throughput / formula->throughput.high;
    }
    struct score *score = &verdict.score;
    *score = apply_formula(&verdict.totals, formula, scale);
    score->spread =
        fmax(apply_formula(&verdict.totals, formula, scale / SPEED_NOISE).index - score->index,
             score->index - apply_formula(&verdict.totals, formula, scale * SPEED_NOISE).index);
    score->checkpoint = apply_formula(&verdict.totals, &course.checkpoint, scale).index;
    score->deduction = deduction_of(&verdict.totals, global_bytes);
    score->net = fmax(score->index - score->deduction, 0);
    score->graded = rint(score->net) < course.pass_mark ? 0 : score->net;
    if (course.style == STYLE_PSU)
        score->graded = round_up(score->graded);
    if (options->check_only && !course.correctness_only)
        *score = unscored(score->cap);
    return verdict;
}

bool verdict_is_failure(const struct verdict *verdict, const struct options *options)
{
    return verdict->totals.valid_count < verdict->totals.count ||
           verdict->score.net < options->min_score;
}
