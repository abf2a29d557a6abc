#include "table.h"

#include <math.h>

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
    return result->valid ? "yes" : "no";
}

void print_classic_table(FILE *out, const struct result *results, const struct totals *totals)
{
    fprintf(out, "trace  valid" FIGURE_HEADS "  name\n");
    for (size_t i = 0; i < totals->count; i++)
        fprintf(out, "%2zu %9s%s  %s\n", i, yes_or_no(&results[i]),
                row_figures(&results[i], "-").text, results[i].trace->name);
    fprintf(out, "%-12s%s\n", "Total",
            total_figures(totals, totals->valid_count == totals->count).text);
}

void print_tsinghua_table(FILE *out, const struct result *results, const struct totals *totals)
{
    fprintf(out, "trace  %-20s valid" FIGURE_HEADS "\n", "name");
    for (size_t i = 0; i < totals->count; i++)
        fprintf(out, "%2zu     %-20s %5s%s\n", i + 1, results[i].trace->name,
                yes_or_no(&results[i]), row_figures(&results[i], "-").text);
    fprintf(out, "%-33s%s\n", "Total", total_figures(totals, totals->valid_count > 0).text);
}

void print_pku_table(FILE *out, const struct result *results, const struct totals *totals)
{
    static const char marks[] = {
        [WEIGHT_NONE] = ' ', [WEIGHT_BOTH] = '*', [WEIGHT_SPACE] = 'u', [WEIGHT_TIME] = 'p'};
    fprintf(out, "  valid" FIGURE_HEADS "  trace\n");
    for (size_t i = 0; i < totals->count; i++)
        fprintf(out, "%c %5s%s  %s\n", marks[results[i].trace->weight], yes_or_no(&results[i]),
                row_figures(&results[i], results[i].valid ? "--" : "-").text,
                results[i].trace->path);
    fprintf(out, "%-7s%s\n", "Total",
            total_figures(totals, totals->valid_count == totals->count).text);
}
