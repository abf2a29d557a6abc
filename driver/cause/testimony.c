/*
 * testimony.c - What one witness says of a failure, and how the witnesses are weighed. Each works
 * from evidence of its own, so where two agree they are likely to be right.
 */
#include "driver/cause/witness.h"

/* A witness agrees with a place if it gives this much to that line. */
#define AGREEMENT 0.7

/* A person who looks at one line also sees those this near. */
#define NEAR_LINES 2

/* The spectrum's weight: for a line that no other witness names, and for one that some does. */
#define SPECTRUM_ALONE 0.2
#define SPECTRUM_SUPPORT(score) (0.6 + 0.5 * (score))

/* A line that scores less is not worth a look. */
#define LEAST_SCORE 0.15

void testify(struct testimony *testimony, const struct source_line *place, double score)
{
    set_score(&testimony->lines, place, fmax(score_of(&testimony->lines, place), score));
}

static bool is_beside(const struct source_line *a, const struct source_line *b)
{
    return is_same_function(a, b) && a->line - b->line + NEAR_LINES <= 2 * NEAR_LINES;
}

/*
 * The spectrum cannot tell a cause from its effects, since both run only in failing traces. So it
 * counts most as support for lines that another witness has some reason to suspect.
 */
struct ruling weigh(const struct testimony testimonies[WITNESS_COUNT])
{
    struct line_scores sums = {0};
    for (enum witness each = 0; each < WITNESS_COUNT; each++) {
        FOR_EACH (line, testimonies[each].lines.all, testimonies[each].lines.count) {
            const double before = score_of(&sums, &line->place);
            const double weight = each != WITNESS_SPECTRUM ? 1
                                  : before > 0             ? SPECTRUM_SUPPORT(before)
                                                           : SPECTRUM_ALONE;
            add_score(&sums, &line->place, weight * line->score);
        }
    }

    struct ruling ruling = {0};
    for (struct source_line *place = ruling.places;
         ruling.count < MAX_PLACES && (*place = best_score(&sums, LEAST_SCORE).place).line;
         place++, ruling.count++)
        FOR_EACH (line, sums.all, sums.count)
            line->score = is_beside(&line->place, place) ? 0 : line->score;

    bool *agrees = ruling.agrees;
    for (enum witness each = 0; each < WITNESS_COUNT; each++)
        agrees[each] = score_of(&testimonies[each].lines, ruling.places) >= AGREEMENT;

    /* These two read the same log, so they are not independent. */
    const bool log_agrees = agrees[WITNESS_OMISSION] ||
                            (agrees[WITNESS_WATCHER] && !testimonies[WITNESS_WATCHER].is_late);
    ruling.is_sure = log_agrees + agrees[WITNESS_SPECTRUM] + agrees[WITNESS_COMPILER] >= 2;
    return ruling;
}
