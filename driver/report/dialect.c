/* dialect.c - The lines that each course's students and graders expect. */
#include "driver/report/dialect.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/score/score.h"

static bool counts_tests(void)
{
    return course.style == STYLE_TSINGHUA || course.style == STYLE_USTC;
}

void print_place(FILE *out, const char *level, size_t index, const struct trace *trace,
                 uint32_t line)
{
    fprintf(out, "%s [trace %s, line %" PRIu32 "]: ", level,
            course_descends_from_cmu() ? trace->path : format_text("%zu", index + counts_tests()),
            line);
}

/* USTC has a line for each test instead. */
void print_score(FILE *out, const struct verdict *verdict, const struct options *options)
{
    const struct score *score = &verdict->score;
    const struct totals *totals = &verdict->totals;
    const bool is_void = totals->error_count && !course.partial_credit && !counts_tests();
    if (is_void)
        fprintf(out, "Terminated with %zu errors\n", totals->error_count);
    if (course.style == STYLE_TSINGHUA)
        fprintf(out, "Score = (%.0f (util) + %.0f (thru)) * %zu/%zu (testcase) = %.0f/100\n",
                score->util_points, score->speed_points, totals->valid_count, totals->count,
                score->index);
    else if (course.style == STYLE_CMU)
        fprintf(out, "%sPerf index = %.1f (util) + %.1f (thru) = %.1f/100\n",
                options->checkpoint ? "Checkpoint " : "", is_void ? 0 : score->util_points,
                is_void ? 0 : score->speed_points, score->index);
    else if (course.style == STYLE_PSU)
        fprintf(out,
                "Score: Checkpoint 1: %.0f / 50, Checkpoint 2: %.0f / 100, Final: %.0f / 100\n",
                round_up(50 * (double)totals->valid_count / (double)totals->count),
                round_up(score->checkpoint), round_up(score->index));
    else if (course.style != STYLE_USTC && !is_void)
        fprintf(out, "Perf index = %.0f (util) %c %.0f (thru) = %.0f/%g\n", score->util_points,
                course.style == STYLE_PKU ? '&' : '+', score->speed_points, score->index,
                course.points);

    if (course.style == STYLE_TSINGHUA && totals->error_count)
        fprintf(out, "%zu errors occurred\n", totals->error_count);
    if (course.style == STYLE_PKU && options->checkpoint)
        fprintf(out, "Checkpoint score = %d\n", score->index >= course.checkpoint_mark ? 100 : 0);
}

/* A grader wants a number in every place, and fmax makes 0 of what was not measured. */
void print_grader_lines(FILE *out, const struct verdict *verdict, const struct options *options)
{
    const struct totals *totals = &verdict->totals;
    const double graded = fmax(verdict->score.graded, 0), index = fmax(verdict->score.index, 0);
    const bool is_cmu = course.style == STYLE_CMU;
    if (options->grader_lines)
        fprintf(out, "correct:%zu\n%s:%.0f\n", totals->valid_count,
                counts_tests() ? "score" : "perfidx", fmax(verdict->score.net, 0));
    if (options->autolab_line)
        fprintf(out,
                "{\"scores\": {\"Autograded Score\": %.0f}, \"scoreboard\": [%.0f, %.0f, %.0f, "
                "%.0f]}\n",
                graded, is_cmu ? index : graded, is_cmu ? fmax(verdict->score.deduction, 0) : index,
                fmax(totals->throughput / 1000, 0), fmax(100 * totals->util, 0));
}
