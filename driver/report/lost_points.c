/* lost_points.c - Turns lost bytes and lost time into points, by the course's formula. */
#include "driver/report/lost_points.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/base/json_writer.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/inspect/habits.h"
#include "driver/inspect/lost_bytes.h"
#include "driver/report/remedies.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

#define LEAST_POINTS 0.05
#define EXPLAINED 4 /* lines, if each has EXPLAINED_POINTS */
#define EXPLAINED_POINTS 0.5
#define TRACE_SHARE 0.1 /* of a kind's points, for a trace to be named */
#define TRACES_SHOWN 3
#define TEXT_COLUMNS 88

static const struct {
    const char *key, *title;
} kind_words[KIND_COUNT] = {
    [KIND_TAGS] = {"tags", "tags and padding"},
    [KIND_UNSPLIT] = {"unsplit", "blocks are much larger than their requests"},
    [KIND_GROWTH] = {"growth", "the heap grows by more than is needed"},
    [KIND_MISSED_FIT] = {"missed fit", "the heap grows though a space is large enough"},
    [KIND_NOT_COALESCED] = {"not coalesced", "free neighbours are not coalesced"},
    [KIND_REALLOC] = {"realloc", "realloc moves a growing block"},
    [KIND_INTERLEAVED] = {"interleaved", "small and large blocks are interleaved"},
    [KIND_FIT] = {"fit", "holes are too small for the requests"},
    [KIND_SPEED] = {"speed", "throughput is under the cap"},
    [KIND_DEDUCTION] = {"deduction", "the course takes points off"},
};

static int by_points(const void *a, const void *b)
{
    const struct lost_points *left = a, *right = b;
    return COMPARE(right->points, left->points);
}

/*
 * `shares` has a number for each trace. Names the traces with the largest, and returns the index of
 * the first.
 */
static size_t name_traces(struct lost_points *loss, const struct verdict *verdict, double *shares)
{
    double total = 0;
    size_t first = 0;
    for (size_t i = 0; i < verdict->totals.count; i++)
        total += shares[i];
    for (size_t most = 0;;) {
        for (size_t i = 0; i < verdict->totals.count; i++)
            most = shares[i] > shares[most] ? i : most;
        if (!(shares[most] > (loss->traces.count ? TRACE_SHARE * total : 0)))
            return first;
        first = loss->traces.count ? first : most;
        texts_add(&loss->traces, verdict->mm[most].trace->name);
        shares[most] = 0;
    }
}

/* Leaves in `points` what each kind takes from the mean utilization. */
static void measure_space(struct lost_points *all, const struct verdict *verdict)
{
    const size_t count = verdict->totals.count;
    struct lost_bytes(*lost)[KIND_COUNT] = new_array(count, sizeof *lost);
    double *shares = new_array(count, sizeof *shares), counted = 0;
    for (size_t i = 0; i < count; i++) {
        counted += counts_for_space(verdict->mm[i].trace);
        if (counts_for_space(verdict->mm[i].trace) && verdict->mm[i].placements)
            share_out_losses(&verdict->mm[i], lost[i]);
    }
    for (enum loss_kind kind = 0; kind < KIND_SPEED; kind++) {
        struct lost_points *loss = &all[kind];
        for (size_t i = 0; i < count; i++) {
            shares[i] = lost[i][kind].bytes / fmax((double)verdict->mm[i].outcome.heap_bytes, 1);
            loss->points += shares[i] / fmax(counted, 1);
        }
        loss->trace_index = name_traces(loss, verdict, shares);
        const struct lost_bytes *most = &lost[loss->trace_index][kind];
        loss->seen = *most;
        loss->message = format_text("In %s, %s. ", verdict->mm[loss->trace_index].trace->name,
                                    most->fact ? most->fact : "");
    }
    free(shares);
    free(lost);
}

static void measure_speed(struct lost_points *loss, const struct verdict *verdict)
{
    double *shares = new_array(verdict->totals.count, sizeof *shares);
    for (size_t i = 0; i < verdict->totals.count; i++)
        if (counts_for_time(verdict->mm[i].trace))
            shares[i] = verdict->mm[i].secs /
                        (course.harmonic_throughput ? (double)verdict->mm[i].trace->count : 1);
    loss->trace_index = name_traces(loss, verdict, shares);
    free(shares);
    const struct result *slowest = &verdict->mm[loss->trace_index];
    loss->points = verdict->score.speed_most - verdict->score.speed_points;
    loss->message = format_text("%s runs at %.0f Kops, and the cap is %.0f. ", slowest->trace->name,
                                (double)slowest->trace->count / slowest->secs / 1000,
                                verdict->score.cap / 1000);
}

static void add_remedies(struct point_ranking *ranking, const struct verdict *verdict)
{
    struct habits habits = {0};
    for (size_t i = 0; ranking->count && i < verdict->totals.count; i++)
        if (verdict->mm[i].placements)
            habits_add(&habits, &verdict->mm[i]);
    for (size_t i = 0; i < ranking->count; i++) {
        struct lost_points *loss = &ranking->all[i];
        const struct remedy remedy =
            remedy_for(loss->kind, &habits, &verdict->mm[loss->trace_index], &loss->seen);
        EXTEND(loss->message, "%s", remedy.words);
        ranking->has_advice |= remedy.is_advice && loss->points >= EXPLAINED_POINTS;
    }
}

struct point_ranking rank_lost_points(const struct verdict *verdict)
{
    const struct score *score = &verdict->score;
    struct point_ranking ranking = {.is_known = !verdict->totals.error_count &&
                                                !isnan(score->net) && !course.correctness_only};
    for (size_t i = 0; i < verdict->totals.count; i++)
        ranking.is_known &= verdict->mm[i].placements || verdict->mm[i].trace->is_giant ||
                            !verdict->mm[i].trace->count;
    if (!ranking.is_known)
        return ranking;
    for (enum loss_kind kind = 0; kind < KIND_COUNT; kind++)
        ranking.all[kind] = (struct lost_points){kind, .message = ""};
    measure_space(ranking.all, verdict);
    measure_speed(&ranking.all[KIND_SPEED], verdict);
    ranking.all[KIND_DEDUCTION].points = score->index - score->net;

    /*
     * Many courses give all the points for less than 100%. Then only part of the losses costs
     * points, and that part is given to the largest ones.
     */
    qsort(ranking.all, KIND_SPEED, sizeof *ranking.all, by_points);
    double lacking = score->util_most - score->util_points;
    for (size_t i = 0; i < KIND_SPEED; i++) {
        ranking.all[i].points = fmin(ranking.all[i].points * score->util_slope, lacking);
        lacking -= ranking.all[i].points;
    }
    qsort(ranking.all, KIND_COUNT, sizeof *ranking.all, by_points);
    for (size_t i = 0; i < KIND_COUNT; i++)
        ranking.count += ranking.all[i].points >= LEAST_POINTS;
    add_remedies(&ranking, verdict);
    return ranking;
}

const char *largest_loss_words(const struct result *failed)
{
    if (!failed->placements)
        return NULL;
    struct lost_bytes lost[KIND_COUNT] = {{0}};
    share_out_losses(failed, lost);
    enum loss_kind kind = 0;
    for (enum loss_kind each = 0; each < KIND_COUNT; each++)
        kind = lost[each].bytes > lost[kind].bytes ? each : kind;
    if (!lost[kind].fact)
        return NULL;
    struct habits habits = {0};
    habits_add(&habits, failed);
    const struct remedy remedy = remedy_for(kind, &habits, failed, &lost[kind]);
    return format_text("%s. At line %" PRIu32 ", %s.%s%s", kind_words[kind].title,
                       failed->trace->requests[lost[kind].moment].line, lost[kind].fact,
                       remedy.is_advice ? " " : "", remedy.is_advice ? remedy.words : "");
}

static void print_wrapped(FILE *out, const char *text)
{
    const struct texts lines = wrap_text(text, TEXT_COLUMNS);
    for (size_t i = 0; i < lines.count; i++)
        fprintf(out, "        %s\n", lines.items[i]);
}

void print_lost_points(FILE *out, const struct point_ranking *ranking,
                       const struct verdict *verdict)
{
    const double score = rint(verdict->score.net), lacking = course.points - score;
    fprintf(out, "\nScore %.0f. ", score);
    if (ranking->count && lacking > 1)
        fprintf(out, "Where the other %.0f points went:\n", lacking);
    else
        fputs(ranking->count ? "Where the rest went:\n" : "No points are lost.\n", out);
    for (size_t i = 0; i < ranking->count; i++) {
        const struct lost_points *loss = &ranking->all[i];
        fprintf(out, "%6.1f  %-46s%s%s%s\n", loss->points, kind_words[loss->kind].title,
                loss->traces.count ? " " : "", texts_join(&loss->traces, ", ", TRACES_SHOWN),
                loss->traces.count > TRACES_SHOWN ? ", ..." : "");
        if (i < EXPLAINED && (loss->points >= EXPLAINED_POINTS || !i))
            print_wrapped(out, loss->message);
    }
    if (ranking->count && !ranking->has_advice)
        fputs("Nothing is left to win: no technique that the driver knows is worth half a point.\n",
              out);
}

void write_lost_points(FILE *out, const struct point_ranking *ranking)
{
    if (!ranking->is_known)
        return;
    fputs(", \"losses\": [", out);
    for (size_t i = 0; i < ranking->count; i++) {
        const struct lost_points *loss = &ranking->all[i];
        fprintf(out, "%s\n  {\"kind\": \"%s\"", loss > ranking->all ? "," : "",
                kind_words[loss->kind].key);
        write_json_text(out, "title", kind_words[loss->kind].title);
        write_json_text(out, "message", loss->message);
        write_json_number(out, "points", loss->points);
        write_json_texts(out, "traces", &loss->traces);
        fprintf(out, ", \"trace_index\": %zu, \"request_index\": %zu}", loss->trace_index,
                loss->seen.moment);
    }
    fputc(']', out);
}
