/*
 * analysis.c - Adds up the scores of the analyses. Each works from its own evidence, so where two
 * agree they are likely to be right.
 */
#include "driver/cause/analysis.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/line_scores.h"

/* An analysis agrees with a place if it gives that line at least this score. */
#define AGREEMENT 0.7

/* A person who looks at one line also sees the lines this near, so they are not listed too. */
#define NEAR_LINES 2

/* The spectrum's weight for a line: if no other analysis suspects it, and if one does. */
#define SPECTRUM_ALONE 0.2
#define SPECTRUM_SUPPORT(score) (0.6 + 0.5 * (score))

/* A line that scores less is not worth a look. */
#define LEAST_SCORE 0.15

void suspect(struct analysis *analysis, const struct source_line *place, double score)
{
    set_score(&analysis->lines, place, fmax(score_of(&analysis->lines, place), score));
}

static bool is_beside(const struct source_line *a, const struct source_line *b)
{
    return is_same_function(a, b) && a->line - b->line + NEAR_LINES <= 2 * NEAR_LINES;
}

/*
 * The spectrum cannot tell a cause from its effects, since both run only in failing traces. So it
 * counts most for lines that another analysis suspects too.
 */
struct ranking rank_lines(const struct analysis analyses[ANALYSIS_COUNT])
{
    struct line_scores sums = {0};
    for (enum analysis_kind each = 0; each < ANALYSIS_COUNT; each++) {
        for (size_t i = 0; i < analyses[each].lines.count; i++) {
            const struct line_score *line = &analyses[each].lines.all[i];
            const double before = score_of(&sums, &line->place);
            const double weight = each != ANALYSIS_SPECTRUM ? 1
                                  : before > 0              ? SPECTRUM_SUPPORT(before)
                                                            : SPECTRUM_ALONE;
            add_score(&sums, &line->place, weight * line->score);
        }
    }

    struct ranking ranking = {0};
    while (ranking.count < MAX_PLACES) {
        const struct source_line place = best_score(&sums, LEAST_SCORE).place;
        if (!place.line)
            break;
        ranking.places[ranking.count++] = place;
        for (size_t i = 0; i < sums.count; i++)
            if (is_beside(&sums.all[i].place, &place))
                sums.all[i].score = 0;
    }
    line_scores_free(&sums);

    bool *agrees = ranking.agrees;
    for (enum analysis_kind each = 0; each < ANALYSIS_COUNT; each++)
        agrees[each] = score_of(&analyses[each].lines, ranking.places) >= AGREEMENT;

    /* These two read the same log, so they are not independent. */
    const bool log_agrees =
        agrees[ANALYSIS_OMISSIONS] || (agrees[ANALYSIS_RULES] && !analyses[ANALYSIS_RULES].is_late);
    ranking.is_sure = log_agrees + agrees[ANALYSIS_SPECTRUM] + agrees[ANALYSIS_COMPILER] >= 2;
    return ranking;
}
