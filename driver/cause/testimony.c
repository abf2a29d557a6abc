#include "testimony.h"

#include <math.h>
#include <stdlib.h>

#include "driver/base/arrays.h"

/* A witness agrees with a place if it gives this much to that line, or to one beside it. */
#define AGREEMENT 0.7

#define NEAR_LINES 2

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

/* Counts lines of code, so that comments and blank lines change nothing. */
static bool is_beside(const struct listing *listing, const struct source_line *a,
                      const struct source_line *b)
{
    return is_same_function(a, b) &&
           (a->line < b->line ? listing_count(listing, a, a->line, b->line)
                              : listing_count(listing, a, b->line, a->line)) <= NEAR_LINES + 1;
}

/* The best line that is not beside one already chosen. Its line is 0 if there is none. */
static struct source_line next_place(const struct testimony *sums, const struct ruling *ruling,
                                     const struct listing *listing)
{
    struct clue best = {.score = LEAST_SCORE};
    for (const struct clue *clue = sums->clues; clue < sums->clues + sums->count; clue++) {
        bool is_better = clue->score > best.score;
        for (size_t i = 0; is_better && i < ruling->count; i++)
            is_better = !is_beside(listing, &clue->place, &ruling->places[i]);
        if (is_better)
            best = *clue;
    }
    return best.place;
}

struct ruling weigh(const struct testimony testimonies[WITNESS_COUNT],
                    const struct listing *listing)
{
    struct testimony sums = {0};
    for (const struct testimony *each = testimonies; each < testimonies + WITNESS_COUNT; each++)
        for (size_t i = 0; i < each->count; i++)
            testify(&sums, &each->clues[i].place,
                    score_of(&sums, &each->clues[i].place) + each->clues[i].score);

    struct ruling ruling = {0};
    while (ruling.count < MAX_PLACES &&
           (ruling.places[ruling.count] = next_place(&sums, &ruling, listing)).line)
        ruling.count++;
    free(sums.clues);

    size_t agreeing = 0;
    for (enum witness each = 0; ruling.count && each < WITNESS_COUNT; each++) {
        for (size_t i = 0; i < testimonies[each].count; i++)
            ruling.agrees[each] |=
                testimonies[each].clues[i].score >= AGREEMENT &&
                is_beside(listing, &testimonies[each].clues[i].place, ruling.places);
        agreeing += ruling.agrees[each];
    }
    ruling.is_sure = agreeing >= 2;
    return ruling;
}
