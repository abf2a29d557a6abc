/* line_scores.c - A table of lines, for what the profile counts and for what a witness suspects. */
#include "driver/watch/watch.h"

static struct line_score *entry_of(const struct line_scores *scores,
                                   const struct source_line *place)
{
    FOR_EACH (each, scores->all, scores->count)
        if (is_same_line(&each->place, place))
            return each;
    return NULL;
}

double score_of(const struct line_scores *scores, const struct source_line *place)
{
    const struct line_score *entry = entry_of(scores, place);
    return entry ? entry->score : 0;
}

void set_score(struct line_scores *scores, const struct source_line *place, double score)
{
    struct line_score *entry = entry_of(scores, place);
    if (entry)
        entry->score = score;
    else if (place->line)
        APPEND(scores->all, scores->count, (struct line_score){*place, score});
}

void add_score(struct line_scores *scores, const struct source_line *place, double score)
{
    set_score(scores, place, score_of(scores, place) + score);
}

struct line_score best_score(const struct line_scores *scores, double least)
{
    struct line_score best = {.score = least};
    FOR_EACH (each, scores->all, scores->count)
        best = each->score > best.score ? *each : best;
    return best;
}
