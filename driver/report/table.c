/* table.c - The table of results, a row for each trace, as each course lays it out. */
#include "driver/report/table.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

/* The space before each cell keeps the columns apart at any speed. */
static const char *cell(int width, int decimals, double value, const char *unit,
                        const char *missing)
{
    return isnan(value) ? format_text(" %*s", width + (*unit != '\0'), missing)
                        : format_text(" %*.*f%s", width, decimals, value, unit);
}

static const char *figures(double util, double ops, double secs, double throughput,
                           const char *missing)
{
    const bool in_msecs = course_is_newer_cmu();
    return format_text("%s%s%s%s", cell(in_msecs ? 6 : 4, in_msecs, 100 * util, "%", missing),
                       cell(7, 0, ops, "", missing),
                       cell(9, in_msecs ? 3 : 6, in_msecs ? 1000 * secs : secs, "", missing),
                       cell(in_msecs ? 7 : 6, 0, throughput / 1000, "", missing));
}

/* With -T, one tab stands for each run of blanks before the name. */
static void print_row(FILE *out, const char *start, const char *cells, const char *name, bool tabs)
{
    for (const char *at = format_text("%s%s%s", start, cells, *name ? "  " : ""); *at; at++)
        if (!tabs || *at != ' ')
            fputc(*at, out);
        else if (at[1] != ' ')
            fputc('\t', out);
    fprintf(out, "%s\n", name);
}

static void print_result(FILE *out, size_t index, const struct result *result, bool tabs)
{
    static const char marks[] = {
        [WEIGHT_NONE] = ' ', [WEIGHT_BOTH] = '*', [WEIGHT_SPACE] = 'u', [WEIGHT_TIME] = 'p'};
    const struct trace *trace = result->trace;
    const bool timed = result->valid && counts_for_time(trace);
    const double ops = timed ? (double)trace->count : NAN, secs = timed ? result->secs : NAN;
    const char *valid = result->skipped ? "skip" : result->valid ? "yes" : "no";
    const char *cells = figures(counts_for_space(trace) ? result->util : NAN, ops, secs, ops / secs,
                                result->valid && course_descends_from_cmu() ? "--" : "-");
    if (course_descends_from_cmu())
        print_row(out, format_text("%c %5s", marks[trace->weight], valid), cells, trace->path,
                  tabs);
    else if (course.style == STYLE_TSINGHUA)
        print_row(out, format_text("%2zu     %-20s %5s", index + 1, trace->name, valid), cells, "",
                  tabs);
    else
        print_row(out, format_text("%2zu %9s", index, valid), cells, trace->name, tabs);
}

void print_table(FILE *out, const struct result *results, const struct totals *totals,
                 const struct options *options)
{
    static const char *const headings[][3] = {
        [STYLE_CLASSIC] = {"trace  valid", "  util     ops      secs   Kops", "name"},
        [STYLE_USTC] = {"trace  valid", "  util     ops      secs   Kops", "name"},
        [STYLE_TSINGHUA] = {"trace  name                 valid", "  util     ops      secs   Kops",
                            ""},
        [STYLE_PKU] = {"  valid", "  util     ops      secs   Kops", "trace"},
        [STYLE_CMU] = {"  valid", "    util     ops     msecs  Kops/s", "trace"},
        [STYLE_PSU] = {"  valid", "    util     ops     msecs    Kops", "trace"},
    };
    const char *const *heading = headings[course.style];
    print_row(out, heading[0], heading[1], heading[2], options->tabs);
    for (size_t i = 0; i < totals->count; i++)
        print_result(out, i, &results[i], options->tabs);
    const bool has_total =
        course.style == STYLE_TSINGHUA ? totals->valid_count : !totals->error_count;
    print_row(out,
              options->tabs ? "Total -" : format_text("%-*s", (int)strlen(heading[0]), "Total"),
              has_total ? figures(totals->util, totals->ops, totals->secs, totals->throughput, "-")
                        : figures(NAN, NAN, NAN, NAN, "-"),
              "", options->tabs);
}
