/*
 * changes_report.c - One line on the score and the speed, and then one for each trace that moved.
 */
#include "driver/report/changes_report.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/text.h"
#include "driver/run/result.h"
#include "driver/score/changes.h"
#include "driver/score/score.h"

#define SMALL_CHANGE 0.02 /* In whole percents, a smaller one would be misread. */
#define MOST_DECIMALS 4

static bool has_moved(const struct saved_trace *saved, const struct result *result)
{
    return saved->is_there &&
           (saved->was_valid != result->valid || fabs(util_change(saved, result)) > 0);
}

static const char *util_words(bool is_valid, double util, int decimals)
{
    return !is_valid     ? "failed"
           : isnan(util) ? "valid"
                         : format_text("%.*f%%", decimals, 100 * util);
}

/* With as many decimals as it takes to show the change. */
static void print_move(FILE *out, const struct saved_trace *saved, const struct result *result)
{
    const char *then, *now;
    int decimals = fabs(util_change(saved, result)) < SMALL_CHANGE;
    do {
        then = util_words(saved->was_valid, saved->util, decimals);
        now = util_words(result->valid, result->util, decimals);
    } while (strcmp(then, now) == 0 && decimals++ < MOST_DECIMALS);
    fprintf(out, "  %-18s %s -> %s\n", result->trace->name, then, now);
}

static const char *speed_words(double speedup)
{
    if (isnan(speedup))
        return "not compared";
    if (!is_clear_speedup(speedup))
        return "no clear change";
    return format_text("%.1f times as %s", speedup > 1 ? speedup : 1 / speedup,
                       speedup > 1 ? "fast" : "slow");
}

void print_changes(FILE *out, const char *path, const struct changes *changes,
                   const struct verdict *verdict)
{
    if (!changes->traces) {
        fprintf(out, "Note: %s is not there yet. The next run will be compared with this one.\n",
                path);
        return;
    }
    size_t moved = 0, compared = 0;
    for (size_t i = 0; i < verdict->totals.count; i++) {
        moved += has_moved(&changes->traces[i], &verdict->mm[i]);
        compared += changes->traces[i].is_there;
    }
    const bool has_scores = !isnan(changes->saved_score) && !isnan(verdict->score.net);
    fprintf(out, "Against %s: %s.%s Speed: %s.%s\n", path,
            has_scores ? format_text("score %.0f -> %.0f", changes->saved_score, verdict->score.net)
                       : "one run has no score",
            moved || !compared ? "" : " No trace has changed.", speed_words(changes->speedup),
            changes->lacks_settings ? " That file does not record its settings." : "");
    for (size_t i = 0; i < verdict->totals.count; i++)
        if (has_moved(&changes->traces[i], &verdict->mm[i]))
            print_move(out, &changes->traces[i], &verdict->mm[i]);
    for (size_t i = 0; i < changes->differences.count; i++)
        fprintf(out, "  Note: %s.\n", changes->differences.items[i]);
}
