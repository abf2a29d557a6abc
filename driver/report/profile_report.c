/* profile_report.c - Prints the counts of --profile. */
#include "driver/report/profile_report.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>

#include "driver/base/util.h"
#include "driver/inspect/profile.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/line_scores.h"

#define FUNCTIONS_SHOWN 8
#define LINES_SHOWN 5

static void print_spots(FILE *out, const char *heading, const struct line_scores *spots,
                        size_t most, uint64_t total)
{
    if (spots->count)
        fprintf(out, "\n%s\n", heading);
    for (size_t i = 0; i < smaller(spots->count, most); i++)
        fprintf(out, "  %5.1f%%  %s\n", 100 * spots->all[i].score / (double)total,
                source_place(&spots->all[i].place));
}

void print_profile(FILE *out, const struct result *results, size_t count,
                   const struct profile *profile)
{
    fputs("\nHeap accesses for each request:\n       reads     writes  trace\n", out);
    for (size_t i = 0; i < count; i++) {
        const struct result *result = &results[i];
        const double requests =
            result->valid ? (double)result->trace->count : (double)result->outcome.request + 1;
        if (!isnan(result->reads))
            fprintf(out, "  %10.1f %10.1f  %s%s\n", result->reads / requests,
                    result->writes / requests, result->trace->name,
                    result->valid ? "" : ", up to the failure");
    }
    print_spots(out, "Functions that make most of them, with the functions that they call:",
                &profile->functions, FUNCTIONS_SHOWN, profile->accesses);
    print_spots(out, "Lines that make most of them:", &profile->lines, LINES_SHOWN,
                profile->accesses);
    fputc('\n', out);
}
