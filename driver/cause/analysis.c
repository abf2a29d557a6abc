/*
 * analysis.c - Adds up the scores of the analyses. Each works from its own evidence, so where two
 * agree they are likely to be right.
 */
#include "driver/cause/analysis.h"

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "driver/base/util.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/line_scores.h"

/* A person who looks at one line also sees the lines this near, so they are not listed too. */
#define NEAR_LINES 2

/* The spectrum's weight for a line: if no other analysis suspects it, and if one does. */
#define SPECTRUM_ALONE 0.2
#define SPECTRUM_SUPPORT(score) (0.6 + 0.5 * (score))

enum level lower(enum level level, unsigned steps)
{
    return level > steps ? level - steps : LEVEL_NONE;
}

double level_weight(enum level level)
{
    static const double weights[] = {
        [LEVEL_FAINT] = 0.2, [LEVEL_WEAK] = 0.45, [LEVEL_GOOD] = 0.75, [LEVEL_STRONG] = 1};
    return weights[level];
}

void analysis_clear(struct analysis *analysis)
{
    line_scores_free(&analysis->lines);
    *analysis = (struct analysis){0};
}

void suspect(struct analysis *analysis, const struct source_line *place, enum level level)
{
    raise_score(&analysis->lines, place, level_weight(level));
}

bool is_suspected(const struct analysis *analysis, const struct source_line *place,
                  enum level level)
{
    return score_of(&analysis->lines, place) >= level_weight(level);
}

static bool is_beside(const struct source_line *a, const struct source_line *b)
{
    return is_same_function(a, b) && a->line - b->line + NEAR_LINES <= 2 * NEAR_LINES;
}

void offer_place(struct ranking *ranking, const struct source_line *place, size_t rank)
{
    for (size_t i = 0; i < ranking->count; i++)
        if (is_beside(&ranking->places[i], place) && i <= rank)
            return;
    if (!place->line)
        return;
    struct source_line places[MAX_PLACES];
    size_t count = smaller(rank, ranking->count);
    memcpy(places, ranking->places, sizeof places);
    places[count++] = *place;
    for (size_t i = count - 1; i < ranking->count && count < MAX_PLACES; i++)
        if (!is_beside(&ranking->places[i], place))
            places[count++] = ranking->places[i];
    memcpy(ranking->places, places, sizeof places);
    ranking->count = count;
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
        const struct source_line place = best_score(&sums, level_weight(LEVEL_FAINT) / 2).place;
        if (!place.line)
            break;
        ranking.places[ranking.count++] = place;
        for (size_t i = 0; i < sums.count; i++)
            if (is_beside(&sums.all[i].place, &place))
                sums.all[i].score = 0;
    }
    line_scores_free(&sums);

    /*
     * The spectrum never suspects a line that every trace runs, so it must not push that one out.
     */
    if (!analyses[ANALYSIS_RULES].is_late) {
        const struct line_score best =
            best_score(&analyses[ANALYSIS_RULES].lines, level_weight(LEVEL_GOOD));
        offer_place(&ranking, &best.place, 1);
    }

    bool *agrees = ranking.agrees;
    for (enum analysis_kind each = 0; each < ANALYSIS_COUNT; each++)
        agrees[each] =
            is_suspected(&analyses[each], ranking.places, LEVEL_GOOD) && !analyses[each].is_late;

    /* These two read the same log, so they are not independent. */
    const bool log_agrees = agrees[ANALYSIS_FULL_HEAP] || agrees[ANALYSIS_RULES];
    ranking.is_sure = log_agrees + agrees[ANALYSIS_SPECTRUM] + agrees[ANALYSIS_COMPILER] >= 2;
    return ranking;
}
