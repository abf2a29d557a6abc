/*
 * rounds.c - A busy machine slows both sides of a round alike, so only the differences within
 * rounds count. A sign test judges those: it needs no model of the noise, and one wild round cannot
 * sway it.
 */
#include "tools/grade/lib/rounds.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "driver/base/util.h"
#include "driver/score/score.h"

/* Where the code and the heap happen to lie can change the speed by this factor, in every round. */
#define LEAST_SPEEDUP 1.05

/* The chance that tossed coins agree as well as the rounds must. Five rounds of five are enough. */
#define SIGNIFICANCE (1.0 / 32)

struct standing standing_new(void)
{
    struct standing standing = {0};
    for (size_t i = 0; i < MAX_ROUNDS; i++)
        standing.scores.all[i] = standing.kops.all[i] = NAN;
    return standing;
}

/* ---- Samples ---- */

static int by_value(const void *a, const void *b)
{
    return COMPARE(*(const double *)a, *(const double *)b);
}

size_t sample_count(const struct samples *samples)
{
    size_t count = 0;
    for (size_t i = 0; i < MAX_ROUNDS; i++)
        count += isnan(samples->all[i]) ? 0U : 1U;
    return count;
}

/* The value that `share` of the samples lie below. */
static double quantile(const struct samples *samples, double share)
{
    double sorted[MAX_ROUNDS];
    size_t count = 0;
    for (size_t i = 0; i < MAX_ROUNDS; i++)
        if (!isnan(samples->all[i]))
            sorted[count++] = samples->all[i];
    if (!count)
        return NAN;
    qsort(sorted, count, sizeof *sorted, by_value);
    const double at = share * (double)(count - 1), low = sorted[(size_t)at];
    return low + (at - floor(at)) * (sorted[(size_t)ceil(at)] - low);
}

double median_of(const struct samples *samples)
{
    return quantile(samples, 0.5);
}

double spread_of(const struct samples *samples)
{
    return (quantile(samples, 0.75) - quantile(samples, 0.25)) / 2 / median_of(samples);
}

/* ---- Comparing ---- */

/* Would `count` fair coins seldom give `heads` heads, or more? */
static bool is_significant(size_t heads, size_t count)
{
    double chance = 0, ways = 1;
    for (size_t tails = 0; tails + heads <= count; tails++) {
        chance += ways / pow(2, (double)count);
        ways *= (double)(count - tails) / (double)(tails + 1);
    }
    return chance <= SIGNIFICANCE;
}

/*
 * `leads` has the first one's lead in each round. A lead within `least` counts as none. One that is
 * beyond `plain` in every round needs only the first rounds.
 */
static enum comparison judge_leads(const struct samples *leads, double least, double plain)
{
    size_t wins = 0, draws = 0;
    for (size_t i = 0; i < MAX_ROUNDS; i++) {
        wins += leads->all[i] > least;
        draws += leads->all[i] <= least;
    }
    if (is_significant(wins, wins + draws) || (wins >= FIRST_ROUNDS && quantile(leads, 0) > plain))
        return COMPARISON_BETTER;
    return is_significant(draws, wins + draws) ? COMPARISON_SAME : COMPARISON_UNSURE;
}

/* What was not measured counts as 0. */
static int exact_order(const struct standing *a, const struct standing *b)
{
    const int by_score = COMPARE(fmax(median_of(&b->scores), 0), fmax(median_of(&a->scores), 0));
    if (by_score)
        return by_score;
    return a->valid_count != b->valid_count ? COMPARE(b->valid_count, a->valid_count)
                                            : COMPARE(fmax(b->util, 0), fmax(a->util, 0));
}

int standing_order(const struct standing *a, const struct standing *b)
{
    const int order = exact_order(a, b);
    return order ? order : COMPARE(fmax(median_of(&b->kops), 0), fmax(median_of(&a->kops), 0));
}

enum comparison compare_standings(const struct standing *first, const struct standing *second)
{
    const bool are_timed = sample_count(&first->kops) && sample_count(&second->kops);
    const double spread = fmax(first->score_spread, second->score_spread);
    const bool is_score_noisy = are_timed && spread > 0;
    if (!is_score_noisy && exact_order(first, second))
        return COMPARISON_BETTER;
    if (!are_timed)
        return COMPARISON_SAME;

    /* With the same space, speed alone makes the score, and shows even where that is capped. */
    const bool is_speed_alone = !is_score_noisy || (first->util == second->util &&
                                                    first->valid_count == second->valid_count);
    struct samples leads;
    for (size_t i = 0; i < MAX_ROUNDS; i++)
        leads.all[i] = is_speed_alone ? log(first->kops.all[i] / second->kops.all[i])
                                      : first->scores.all[i] - second->scores.all[i];
    const double unit = is_speed_alone ? 1 : spread / log(SPEED_NOISE);
    return judge_leads(&leads, unit * log(LEAST_SPEEDUP), unit * 2 * log(SPEED_NOISE));
}
