/* line_scores.c - A small table with a linear search: an allocator has a few hundred lines. */
#include "driver/watch/line_scores.h"

#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/run/source_lines.h"

static struct line_score *entry_of(const struct line_scores *scores,
                                   const struct source_line *place)
{
    for (size_t i = 0; i < scores->count; i++)
        if (is_same_line(&scores->all[i].place, place))
            return &scores->all[i];
    return NULL;
}

double score_of(const struct line_scores *scores, const struct source_line *place)
{
    const struct line_score *entry = entry_of(scores, place);
    return entry ? entry->score : 0;
}

void add_score(struct line_scores *scores, const struct source_line *place, double score)
{
    struct line_score *entry = entry_of(scores, place);
    if (entry)
        entry->score += score;
    else if (place->line)
        APPEND(scores->all, scores->count, (struct line_score){*place, score});
}

void raise_score(struct line_scores *scores, const struct source_line *place, double score)
{
    struct line_score *entry = entry_of(scores, place);
    if (!entry && score > 0) {
        add_score(scores, place, score);
    } else if (entry && score > entry->score) {
        struct line_score *last = &scores->all[scores->count - 1];
        const struct line_score raised = {*place, score};
        memmove(entry, entry + 1, (size_t)(last - entry) * sizeof *entry);
        *last = raised;
    }
}

struct line_score best_score(const struct line_scores *scores, double least)
{
    struct line_score best = {.score = least};
    for (size_t i = 0; i < scores->count; i++)
        best = scores->all[i].score > best.score ? scores->all[i] : best;
    return best;
}

void line_scores_free(struct line_scores *scores)
{
    free(scores->all);
    *scores = (struct line_scores){0};
}
