/* table.c - The table of results, a row for each trace, as each course lays it out. */
#include "driver/report/dialect.h"

/* The figures of a row, as text. The space before each keeps columns apart at any speed. */
struct cells {
    char text[128];
};

static void add_cell(struct cells *cells, int width, int decimals, double value, const char *unit,
                     const char *missing)
{
    if (isnan(value))
        append_text(cells->text, sizeof cells->text, " %*s", width + (*unit != '\0'), missing);
    else
        append_text(cells->text, sizeof cells->text, " %*.*f%s", width, decimals, value, unit);
}

static struct cells figures(double util, double ops, double secs, const char *missing)
{
    struct cells cells = {""};
    add_cell(&cells, 4, 0, 100 * util, "%", missing);
    add_cell(&cells, 7, 0, ops, "", missing);
    add_cell(&cells, 9, 6, secs, "", missing);
    add_cell(&cells, 6, 0, ops / secs / 1000, "", missing);
    return cells;
}

#define FIGURE_HEADS "  util     ops      secs   Kops"

static struct cells row_figures(const struct result *result, const char *missing)
{
    const bool timed = result->valid && counts_for_time(result->trace);
    return figures(counts_for_space(result->trace) ? result->util : NAN,
                   timed ? (double)result->trace->count : NAN, timed ? result->secs : NAN, missing);
}

static struct cells total_figures(const struct totals *totals, bool show)
{
    return show ? figures(totals->util, totals->ops, totals->secs, "-")
                : figures(NAN, NAN, NAN, "-");
}

static const char *yes_or_no(const struct result *result)
{
    return result->skipped ? "skip" : result->valid ? "yes" : "no";
}

void print_classic_table(FILE *out, const struct result *results, const struct totals *totals,
                         const struct options *options)
{
    (void)options;
    fprintf(out, "trace  valid" FIGURE_HEADS "  name\n");
    for (size_t i = 0; i < totals->count; i++)
        fprintf(out, "%2zu %9s%s  %s\n", i, yes_or_no(&results[i]),
                row_figures(&results[i], "-").text, results[i].trace->name);
    fprintf(out, "%-12s%s\n", "Total",
            total_figures(totals, totals->valid_count == totals->count).text);
}

void print_tsinghua_table(FILE *out, const struct result *results, const struct totals *totals,
                          const struct options *options)
{
    (void)options;
    fprintf(out, "trace  %-20s valid" FIGURE_HEADS "\n", "name");
    for (size_t i = 0; i < totals->count; i++)
        fprintf(out, "%2zu     %-20s %5s%s\n", i + 1, results[i].trace->name,
                yes_or_no(&results[i]), row_figures(&results[i], "-").text);
    fprintf(out, "%-33s%s\n", "Total", total_figures(totals, totals->valid_count > 0).text);
}

static char weight_mark(const struct trace *trace)
{
    static const char marks[] = {
        [WEIGHT_NONE] = ' ', [WEIGHT_BOTH] = '*', [WEIGHT_SPACE] = 'u', [WEIGHT_TIME] = 'p'};
    return marks[trace->weight];
}

void print_pku_table(FILE *out, const struct result *results, const struct totals *totals,
                     const struct options *options)
{
    (void)options;
    fprintf(out, "  valid" FIGURE_HEADS "  trace\n");
    for (size_t i = 0; i < totals->count; i++)
        fprintf(out, "%c %5s%s  %s\n", weight_mark(results[i].trace), yes_or_no(&results[i]),
                row_figures(&results[i], results[i].valid ? "--" : "-").text,
                results[i].trace->path);
    fprintf(out, "%-7s%s\n", "Total",
            total_figures(totals, totals->valid_count == totals->count).text);
}

static struct cells cmu_figures(double util, double ops, double secs, double throughput,
                                const char *missing)
{
    struct cells cells = {""};
    add_cell(&cells, 6, 1, 100 * util, "%", missing);
    add_cell(&cells, 7, 0, ops, "", missing);
    add_cell(&cells, 9, 3, 1000 * secs, "", missing);
    add_cell(&cells, 7, 0, throughput / 1000, "", missing);
    return cells;
}

/* With -T, one tab stands for each run of blanks between the figures. */
static void print_cmu_row(FILE *out, const char *start, const char *figures, const char *end,
                          bool tabs)
{
    char row[256] = "";
    append_text(row, sizeof row, "%s%s%s", start, figures, *end ? "  " : "");
    for (const char *at = row; *at; at++)
        if (!tabs || *at != ' ')
            fputc(*at, out);
        else if (at[1] != ' ')
            fputc('\t', out);
    fprintf(out, "%s\n", end);
}

void print_cmu_table(FILE *out, const struct result *results, const struct totals *totals,
                     const struct options *options)
{
    print_cmu_row(out, "  valid    util     ops     msecs",
                  course.style == STYLE_CMU ? "  Kops/s" : "    Kops", "trace", options->tabs);
    for (const struct result *result = results; result < results + totals->count; result++) {
        const bool timed = result->valid && counts_for_time(result->trace);
        const double ops = timed ? (double)result->trace->count : NAN,
                     secs = timed ? result->secs : NAN;
        char start[16] = "";
        append_text(start, sizeof start, "%c %5s", weight_mark(result->trace), yes_or_no(result));
        print_cmu_row(out, start,
                      cmu_figures(counts_for_space(result->trace) ? result->util : NAN, ops, secs,
                                  ops / secs, result->valid ? "--" : "-")
                          .text,
                      result->trace->path, options->tabs);
    }
    const struct cells cells =
        totals->error_count
            ? cmu_figures(NAN, NAN, NAN, NAN, "-")
            : cmu_figures(totals->util, totals->ops, totals->secs, totals->throughput, "-");
    print_cmu_row(out, options->tabs ? "Total -" : "Total  ", cells.text, "", options->tabs);
}
