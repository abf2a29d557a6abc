/* summary.c - Prints the end of the report: the tables, the warnings and the score. */
#include "driver/report/summary.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/report/changes_report.h"
#include "driver/report/dialect.h"
#include "driver/report/failures.h"
#include "driver/report/findings.h"
#include "driver/report/json_report.h"
#include "driver/report/lost_points.h"
#include "driver/report/profile_report.h"
#include "driver/report/report.h"
#include "driver/report/table.h"
#include "driver/report/warnings.h"
#include "driver/report/waste_report.h"
#include "driver/run/allocator.h"
#include "driver/run/result.h"
#include "driver/score/score.h"
#include "driver/watch/execution.h"

/* To lose more than this for space earns a hint about --waste. */
#define FEW_POINTS 3

static void print_warnings(const struct report *report, const struct findings *findings)
{
    for (size_t i = 0; i < findings->warnings.count; i++) {
        const struct warning *warning = &findings->warnings.items[i];
        FILE *out = warning->is_minor ? stderr : report->text;
        if (warning->line)
            print_place(out, "Warning", warning->trace_index,
                        findings->verdict.mm[warning->trace_index].trace, warning->line);
        fprintf(out, "%s%s\n", warning->line ? "" : "Warning: ", printable_lines(warning->text));
    }
}

static void print_tables(const struct report *report, const struct verdict *verdict)
{
    FILE *out = report->text;
    if (report->options->show_libc && verdict->libc) {
        fprintf(out, "\nResults for libc malloc:\n");
        print_table(out, verdict->libc, &verdict->libc_totals, report->options);
    }
    if (report->options->verbosity || report->options->show_libc) {
        fprintf(out, "\nResults for mm malloc:\n");
        print_table(out, verdict->mm, &verdict->totals, report->options);
        fputc('\n', out);
    }
}

static bool loses_speed_points(const struct verdict *verdict)
{
    return !verdict->totals.error_count && !*build.emulator &&
           verdict->totals.throughput < verdict->score.cap;
}

static void print_deduction(FILE *out, const struct verdict *verdict)
{
    const struct totals *totals = &verdict->totals;
    fprintf(out, "The course takes %.0f points off the index below, which leaves %.1f.",
            verdict->score.deduction, verdict->score.net);
    if (build.global_bytes > course.globals_limit)
        fprintf(out, " Globals take %zu bytes, and the limit is %zu.", build.global_bytes,
                course.globals_limit);
    fputs(totals->valid_count + totals->error_count < totals->count ? " A giant trace failed.\n"
                                                                    : "\n",
          out);
}

static void print_giant_notes(FILE *out, const struct verdict *verdict)
{
    for (size_t i = 0; i < verdict->totals.count; i++) {
        const struct result *result = &verdict->mm[i];
        const struct trace *trace = result->trace;
        if (result->skipped)
            fprintf(out, "%s is a giant trace, and was skipped: %s.\n", trace->name,
                    result->skipped);
        else if (trace->is_giant)
            fprintf(out, "%s is a giant trace. It ran in a sparse heap, for correctness only%s.\n",
                    trace->name,
                    trace->giant_shift ? format_text(", scaled down by 2^%u", trace->giant_shift)
                                       : "");
    }
}

/* The tables of --waste and --profile. */
static void print_details(const struct report *report, const struct findings *findings,
                          const struct result *measured)
{
    const struct options *options = report->options;
    const struct verdict *verdict = &findings->verdict;
    for (size_t i = 0; findings->has_waste && i < verdict->totals.count; i++)
        if ((options->files.count || &verdict->mm[i] == measured) && !report_is_quiet(report))
            waste_print(report->text, &verdict->mm[i]);
    if (options->profile && findings->profile.accesses && !report_is_quiet(report))
        print_profile(report->text, verdict->mm, verdict->totals.count, &findings->profile);
    if (instrumentation_is_missing() && (options->steps || options->profile || options->map_path))
        fputs("The allocator cannot be watched here, so its tags and accesses are not shown. That "
              "needs a compiler with -fsanitize=thread.\n",
              stderr);
    if (instrumented_form_has_failed_alone())
        fputs("Without optimisation the allocator fails on a trace that it passes here, so its "
              "tags and accesses there are not shown. Is a variable read before it is set? Try "
              "`make debug`.\n",
              stderr);
}

static void print_main_failure(const struct report *report, const struct result *failure)
{
    if (!failure || !failure->error.notes.count || report_is_by_trace(report))
        return;
    fprintf(report->text, "About the failure in %s, at line %" PRIu32 ":\n", failure->trace->name,
            failure->error.line);
    report_notes(report, failure);
}

/* A grader has the settings that its instructor chose. */
static void print_settings(FILE *out, const struct options *options, const struct texts *settings)
{
    if (!settings->count)
        return;
    fprintf(out, "%s: %s.\n",
            options->grader_lines || options->autolab_line ? "This run has"
                                                           : "Unlike a graded run, this one has",
            printable(texts_join(settings, ", ", SIZE_MAX)));
    if (build.is_debug)
        fputs("A debug build is many times slower. For the real score, run a plain `make`.\n", out);
}

/* The lines just above the score. */
static void print_score_notes(const struct report *report, const struct findings *findings)
{
    const struct options *options = report->options;
    const struct verdict *verdict = &findings->verdict;
    FILE *out = report->text;
    print_settings(out, options, &findings->settings);
    if (rint(verdict->score.spread) >= 1)
        fprintf(out,
                "Speed varies from run to run, so this score can move by about %.0f point%s.\n",
                verdict->score.spread, rint(verdict->score.spread) > 1 ? "s" : "");
    if (loses_speed_points(verdict) && !options->profile)
        fputs("Throughput costs points. --profile shows which lines do the most work.\n", out);
    const double space_lost = verdict->score.util_most - verdict->score.util_points;
    if (space_lost > FEW_POINTS && !verdict->totals.error_count && !isnan(verdict->totals.util) &&
        !course.correctness_only && !findings->has_waste)
        fprintf(out, "Space costs %.0f points. --waste shows where they went.\n", space_lost);
    if (options->calibrate && verdict->libc)
        fprintf(out, "Throughput cap = %.0f Kops (libc on this machine)\n",
                verdict->score.cap / 1000);
    else if (course.reference_throughput > 0)
        fputs("The speed points depend on the machine. Their scale is a constant from the course's "
              "own.\n",
              out);
    else if (*course.source && loses_speed_points(verdict))
        fputs("The speed points depend on the timer, so the course's own driver may give others.\n",
              out);
    if (verdict->score.deduction > 0)
        print_deduction(out, verdict);
}

static void print_stress_verdict(FILE *out, const struct totals *totals)
{
    if (totals->valid_count == totals->count)
        fprintf(out, "Stress test: all %zu traces are correct.\n", totals->count);
    else
        fprintf(out, "Stress test: %zu of %zu traces failed.\n",
                totals->count - totals->valid_count, totals->count);
}

void report_summary(const struct report *report, const struct findings *findings)
{
    const struct options *options = report->options;
    const struct verdict *verdict = &findings->verdict;
    FILE *out = report->text;
    /* Even a short report has the table of waste for this trace. */
    const struct result *measured = verdict->totals.count == 1 ? verdict->mm : findings->failure;
    print_details(report, findings, measured);
    if (!options->check_only && !report_is_quiet(report))
        print_tables(report, verdict);
    print_warnings(report, findings);
    print_main_failure(report, findings->failure);
    if (options->baseline_path)
        print_changes(out, options->baseline_path, &findings->changes, verdict);
    if (report_is_quiet(report))
        return;
    if (findings->has_waste && findings->points.is_known)
        print_lost_points(out, &findings->points, verdict);
    else if (findings->has_waste && !measured && !report->options->files.count)
        fputs("--waste needs a score for a suite. Leave out -c, or name one trace.\n", out);
    if (findings->has_waste)
        fputc('\n', out);
    print_giant_notes(out, verdict);
    if (findings->pointer_bytes < 8 ||
        (!options->check_only && (options->verbosity > 1 || verdict->totals.error_count)))
        fprintf(out, "This run used %zu-byte pointers.\n", findings->pointer_bytes);
    if (options->stress && !options->files.count)
        print_stress_verdict(out, &verdict->totals);
    if (options->check_only)
        return;
    print_score_notes(report, findings);
    print_score(out, verdict, options);
}

void report_for_programs(const struct report *report, const struct findings *findings)
{
    print_grader_lines(report->text, &findings->verdict, report->options);
    if (report->json)
        write_json(report->json, findings);
}
