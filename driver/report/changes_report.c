/*
 * changes_report.c - One line on the score, and then one for each trace that moved.
 */
#include "driver/report/changes_report.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/run/result.h"
#include "driver/score/changes.h"
#include "driver/score/score.h"

#define SMALL_CHANGE 0.02  /* In whole percents, a smaller one would be misread. */
#define LEAST_CHANGE 0.001 /* A smaller one is not worth a line. */

static bool has_moved_by(const struct saved_trace *saved, const struct result *result, double least)
{
    return saved->is_there &&
           (saved->was_valid != result->valid || fabs(util_change(saved, result)) > least);
}

static const char *util_words(bool is_valid, double util, int decimals)
{
    return !is_valid     ? "failed"
           : isnan(util) ? "valid"
                         : format_text("%.*f%%", decimals, 100 * util);
}

static void print_move(FILE *out, const struct saved_trace *saved, const struct result *result)
{
    const int decimals = fabs(util_change(saved, result)) < SMALL_CHANGE;
    fprintf(out, "  %-18s %s -> %s\n", result->trace->name,
            util_words(saved->was_valid, saved->util, decimals),
            util_words(result->valid, result->util, decimals));
}

static const char *score_words(const struct changes *changes, const struct verdict *verdict)
{
    if (isnan(changes->saved_score) || isnan(verdict->score.net))
        return "one run has no score";
    if (changes->speed_moves_scores)
        return format_text("utilization %s -> %s", util_words(true, changes->saved_util, 1),
                           util_words(true, verdict->totals.util, 1));
    return format_text("score %.0f -> %.0f", changes->saved_score, verdict->score.net);
}

/* "" if a trace gets a line of its own, or if the runs share none. */
static const char *calm_words(const struct changes *changes, const struct verdict *verdict)
{
    size_t compared = 0, changed = 0;
    for (size_t i = 0; i < verdict->totals.count; i++) {
        if (has_moved_by(&changes->traces[i], &verdict->mm[i], LEAST_CHANGE))
            return "";
        changed += has_moved_by(&changes->traces[i], &verdict->mm[i], 0);
        compared += changes->traces[i].is_there;
    }
    if (changed)
        return " No trace has changed by over a tenth of a point.";
    return compared ? " No trace has changed." : "";
}

void print_changes(FILE *out, const char *path, const struct changes *changes,
                   const struct verdict *verdict)
{
    if (!changes->traces) {
        fprintf(out, "Note: %s is not there yet. The next run will be compared with this one.\n",
                printable(path));
        return;
    }
    fprintf(out, "Against %s: %s.%s For speed, use `make compare`.%s\n", printable(path),
            score_words(changes, verdict), calm_words(changes, verdict),
            changes->lacks_settings ? " That file does not record its settings." : "");
    for (size_t i = 0; i < verdict->totals.count; i++)
        if (has_moved_by(&changes->traces[i], &verdict->mm[i], LEAST_CHANGE))
            print_move(out, &changes->traces[i], &verdict->mm[i]);
    for (size_t i = 0; i < changes->differences.count; i++)
        fprintf(out, "  Note: %s.\n", printable(changes->differences.items[i]));
}
