/* lost_points.c - Turns lost bytes and lost time into points, by the course's formula. */
#include "driver/report/lost_points.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/json_writer.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/inspect/lost_bytes.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

#define LEAST_POINTS 0.05
#define EXPLAINED 4 /* lines, if each has EXPLAINED_POINTS */
#define EXPLAINED_POINTS 0.5
#define TRACE_SHARE 0.1 /* of a kind's points, for a trace to be named */
#define TRACES_SHOWN 3
#define TEXT_COLUMNS 88

/* A remedy names a technique, and never gives code: this is still the student's lab. */
static const struct {
    const char *key, *title, *remedy;
} kind_words[KIND_COUNT] = {
    [KIND_TAGS] = {"tags", "tags and padding",
                   "Try leaving out the footer of allocated blocks, and a smaller minimum block."},
    [KIND_UNSPLIT] = {"unsplit", "blocks are much larger than their requests", "Try splitting."},
    [KIND_GROWTH] = {"growth", "the heap grows by more than is needed",
                     "Try a smaller step, and counting the free block at the top."},
    [KIND_MISSED_FIT] =
        {"missed fit", "the heap grows though a space is large enough",
         "Check that the search reaches every free block, in the larger size classes too."},
    [KIND_NOT_COALESCED] = {"not coalesced", "free neighbours are not coalesced",
                            "Try coalescing."},
    [KIND_REALLOC] =
        {"realloc", "realloc moves a growing block",
         "Try growing the block in place, into a free neighbour or at the top of the heap."},
    [KIND_INTERLEAVED] = {"interleaved", "small and large blocks are interleaved",
                          "Try placing small and large blocks apart."},
    [KIND_FIT] = {"fit", "holes are too small for the requests",
                  "Try a better fit, such as best fit or segregated fits in order of size."},
    [KIND_SPEED] = {"speed", "throughput is under the cap",
                    "--profile names the lines that do the most work. A long search needs an "
                    "explicit or a segregated free list."},
    [KIND_DEDUCTION] = {"deduction", "the course takes points off",
                        "The line above the score says for what."},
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
        loss->moment = most->moment;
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
    for (size_t i = 0; i < KIND_COUNT; i++) {
        struct lost_points *loss = &ranking.all[i];
        EXTEND(loss->message, "%s", kind_words[loss->kind].remedy);
        ranking.count += loss->points >= LEAST_POINTS;
    }
    return ranking;
}

static void print_wrapped(FILE *out, const char *text)
{
    while (*text) {
        size_t length = smaller(strlen(text), TEXT_COLUMNS);
        while (length > 1 && text[length] && text[length] != ' ')
            length--;
        length += strcspn(text + length, " ");
        fprintf(out, "        %.*s\n", (int)length, text);
        text += length + (text[length] == ' ');
    }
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
                loss->moment);
    }
    fputc(']', out);
}
