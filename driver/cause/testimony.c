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
    size_t i = 0;
    while (i < testimony->count && !is_same_line(&testimony->clues[i].place, place))
        i++;
    if (i < testimony->count) {
        testimony->clues[i].score = fmax(testimony->clues[i].score, score);
    } else if (place->line) {
        testimony->clues = with_room(testimony->clues, testimony->count++, &testimony->capacity,
                                     sizeof *testimony->clues);
        testimony->clues[i] = (struct clue){*place, score};
    }
}

double score_of(const struct testimony *testimony, const struct source_line *place)
{
    for (size_t i = 0; i < testimony->count; i++)
        if (is_same_line(&testimony->clues[i].place, place))
            return testimony->clues[i].score;
    return 0;
}

static bool is_beside(const struct source_line *a, const struct source_line *b)
{
    return is_same_function(a, b) && a->line - b->line + NEAR_LINES <= 2 * NEAR_LINES;
}

/* The best line that is not beside one already chosen. Its line is 0 if there is none. */
static struct source_line next_place(const struct testimony *sums, const struct ruling *ruling)
{
    struct clue best = {.score = LEAST_SCORE};
    for (const struct clue *clue = sums->clues; clue < sums->clues + sums->count; clue++) {
        bool is_better = clue->score > best.score;
        for (size_t i = 0; is_better && i < ruling->count; i++)
            is_better = !is_beside(&clue->place, &ruling->places[i]);
        if (is_better)
            best = *clue;
    }
    return best.place;
}

/*
 * The spectrum cannot tell a cause from its effects, since both run only in failing traces. So it
 * counts most as support for lines that another witness has some reason to suspect.
 */
struct ruling weigh(const struct testimony testimonies[WITNESS_COUNT])
{
    struct testimony sums = {0};
    for (enum witness each = 0; each < WITNESS_COUNT; each++) {
        for (size_t i = 0; i < testimonies[each].count; i++) {
            const struct clue *clue = &testimonies[each].clues[i];
            const double before = score_of(&sums, &clue->place);
            const double weight = each != WITNESS_SPECTRUM ? 1
                                  : before > 0             ? SPECTRUM_SUPPORT(before)
                                                           : SPECTRUM_ALONE;
            testify(&sums, &clue->place, before + weight * clue->score);
        }
    }

    struct ruling ruling = {0};
    while (ruling.count < MAX_PLACES &&
           (ruling.places[ruling.count] = next_place(&sums, &ruling)).line)
        ruling.count++;
    free(sums.clues);

    bool *agrees = ruling.agrees;
    for (enum witness each = 0; each < WITNESS_COUNT; each++)
        agrees[each] = score_of(&testimonies[each], ruling.places) >= AGREEMENT;

    /* These two read the same log, so they are not independent. */
    const bool log_agrees = agrees[WITNESS_OMISSION] ||
                            (agrees[WITNESS_WATCHER] && !testimonies[WITNESS_WATCHER].is_late);
    ruling.is_sure = log_agrees + agrees[WITNESS_SPECTRUM] + agrees[WITNESS_COMPILER] >= 2;
    return ruling;
}
