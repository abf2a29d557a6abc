/* dialect.c - Each course's way of saying things. */
#include "driver/report/dialect.h"

/* Returns whether there were any. */
static bool print_errors(FILE *out, const struct verdict *verdict)
{
    const bool is_void = verdict->totals.error_count && !course.partial_credit;
    if (is_void)
        fprintf(out, "Terminated with %zu errors\n", verdict->totals.error_count);
    return is_void;
}

static void print_index(FILE *out, const struct verdict *verdict, char joint)
{
    const struct score *score = &verdict->score;
    if (!print_errors(out, verdict))
        fprintf(out, "Perf index = %.0f (util) %c %.0f (thru) = %.0f/%g\n", score->util_points,
                joint, score->speed_points, score->index, course.points);
}

static void print_classic_score(FILE *out, const struct verdict *verdict,
                                const struct options *options)
{
    (void)options;
    print_index(out, verdict, '+');
}

static void print_pku_score(FILE *out, const struct verdict *verdict, const struct options *options)
{
    print_index(out, verdict, '&');
    if (options->checkpoint)
        fprintf(out, "Checkpoint score = %d\n",
                verdict->score.index >= course.checkpoint_mark ? 100 : 0);
}

static void print_tsinghua_score(FILE *out, const struct verdict *verdict,
                                 const struct options *options)
{
    const struct score *score = &verdict->score;
    (void)options;
    fprintf(out, "Score = (%.0f (util) + %.0f (thru)) * %zu/%zu (testcase) = %.0f/100\n",
            score->util_points, score->speed_points, verdict->totals.valid_count,
            verdict->totals.count, score->index);
    if (verdict->totals.error_count)
        fprintf(out, "%zu errors occurred\n", verdict->totals.error_count);
}

static void print_cmu_score(FILE *out, const struct verdict *verdict, const struct options *options)
{
    const struct score *score = &verdict->score;
    const bool is_void = print_errors(out, verdict);
    fprintf(out, "%sPerf index = %.1f (util) + %.1f (thru) = %.1f/100\n",
            options->checkpoint ? "Checkpoint " : "", is_void ? 0 : score->util_points,
            is_void ? 0 : score->speed_points, score->index);
}

static void print_psu_score(FILE *out, const struct verdict *verdict, const struct options *options)
{
    const struct totals *totals = &verdict->totals;
    (void)options;
    print_errors(out, verdict);
    fprintf(out, "Score: Checkpoint 1: %.0f / 50, Checkpoint 2: %.0f / 100, Final: %.0f / 100\n",
            round_up(50 * (double)totals->valid_count / (double)totals->count),
            round_up(verdict->score.checkpoint), round_up(verdict->score.index));
}

const struct dialect *dialect(void)
{
    static const struct dialect dialects[] = {
        [STYLE_CLASSIC] = {print_classic_table, print_classic_score, "perfidx", 0, false},
        [STYLE_TSINGHUA] = {print_tsinghua_table, print_tsinghua_score, "score", 1, false},
        [STYLE_PKU] = {print_pku_table, print_pku_score, "perfidx", 0, true},
        [STYLE_USTC] = {print_classic_table, NULL, "score", 1, false},
        [STYLE_CMU] = {print_cmu_table, print_cmu_score, "perfidx", 0, true},
        [STYLE_PSU] = {print_cmu_table, print_psu_score, "perfidx", 0, true},
    };
    return &dialects[course.style];
}
