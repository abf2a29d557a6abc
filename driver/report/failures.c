/* failures.c - Reports each failed trace, and shrinks one for --shrink. */
#include "driver/report/failures.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/cause/cause.h"
#include "driver/cause/hints.h"
#include "driver/cause/shrink.h"
#include "driver/cause/symptom.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/input/trace_file.h"
#include "driver/report/dialect.h"
#include "driver/report/lost_points.h"
#include "driver/report/report.h"
#include "driver/report/waste_report.h"
#include "driver/run/judge.h"
#include "driver/run/result.h"

/* The time for --shrink, unless -s sets it. */
#define SHRINK_SECS 60

#define NOTE_COLUMNS 90

void report_notes(const struct report *report, const struct result *failed)
{
    for (size_t i = 0; i < failed->error.notes.count; i++)
        fprintf(report->text, "  %s\n", printable_lines(failed->error.notes.items[i]));
}

/*
 * One line. The first failure also gets what the allocator printed, and the command to repeat it.
 */
static void print_error(const struct report *report, size_t index, const struct result *failed,
                        bool is_first)
{
    /* This goes to the allocator's stream, which is not the report's if a program reads that. */
    const char *output = failed->error.output;
    if (output)
        printf("In the replay that failed, the allocator printed:\n%s%s", printable_lines(output),
               output[strlen(output) - 1] == '\n' ? "" : "\n");
    print_place(report->text, "ERROR", index, failed->trace, failed->error.line);
    fprintf(report->text, "%s\n", printable_lines(failed->error.message));
    if (failed->error.reproduce && is_first)
        fprintf(report->text, "  %s\n", printable(failed->error.reproduce));
    fflush(report->text);
}

/* The first line of --waste. */
static void add_largest_loss(struct result *failed, const struct options *options)
{
    struct explanation *error = &failed->error;
    result_find_placements(failed);
    const char *words = largest_loss_words(failed);
    if (!words)
        return;
    struct texts lines = wrap_text(words, NOTE_COLUMNS);
    for (size_t i = 0; i < lines.count; i++)
        ADD_NOTE(error, "%-7s%s", i ? "" : "waste:", lines.items[i]);
    error->cause =
        error->cause ? format_text("%s Most of the waste: %s", error->cause, words) : words;
    if (!options->waste)
        ADD_NOTE(error, "To see where the heap went: %s", driver_command(options, "--waste"));
}

static void report_failure(const struct report *report, struct failures *failures, size_t index,
                           struct result *failed)
{
    const struct options *options = report->options;
    if (!failures->first)
        failures->first = failed;
    const bool is_first = failed == failures->first;
    explain_failure(failed, is_first);
    add_hint(failed);
    failed->error.reproduce = reproduce_note(failed, options);
    print_error(report, index, failed, is_first);

    /* The search takes a few seconds, so it is made for one failure only. */
    if (!failures->examined && !options->no_cause && has_cause_to_find(failed)) {
        if (isatty(STDERR_FILENO))
            fputs("  Looking...\r", stderr); /* The next line is printed over it. */
        find_cause(failed, options);
        failures->examined = failed;
        if (filled_heap(&failed->run, &failed->outcome) && !failed->error.is_unwritten)
            add_largest_loss(failed, options);
    }
    if (is_first)
        texts_add(&failed->error.notes, debugger_note(failed, options));
    if (report_is_by_trace(report) && (is_first || failed == failures->examined))
        report_notes(report, failed);
    if (failed == failures->examined && ran_out_of_heap(&failed->outcome) && !options->waste &&
        !report_is_quiet(report) && (options->verbosity || options->files.count)) {
        result_find_placements(failed);
        waste_print(report->text, failed);
        fputc('\n', report->text);
    }
}

/* An earlier trace may have a new failure too, since a switch to 4-byte pointers runs it again. */
void report_new_failures(const struct report *report, struct failures *failures,
                         const struct judge *judge, size_t count)
{
    struct result *results = judge->results;
    if (report_output(&failures->output, &judge->output))
        results[count - 1].run.shown_replay = 0; /* So the end is shown, if the trace has failed. */
    for (size_t i = 0; i < count; i++)
        if (!results[i].valid && !results[i].error.message)
            report_failure(report, failures, i, &results[i]);
}

const struct result *main_failure(const struct failures *failures)
{
    return failures->examined ? failures->examined : failures->first;
}

/* ---- --shrink ---- */

static void print_shrink_progress(size_t requests, size_t tries)
{
    fprintf(stderr, "  %zu requests after %zu tries\n", requests, tries);
}

static void shrink_and_report(const struct options *options, const struct result *failed)
{
    struct outfile file = {.path = options->shrink_path, .kind = &trace_kind, .is_draft = true};
    const struct shrink_goal goal = {
        .secs = isfinite(options->trace_secs) ? options->trace_secs : SHRINK_SECS,
        .work = INFINITY,
        .draft = &file,
        .on_progress = print_shrink_progress,
    };
    struct trace small;
    fprintf(stderr, "Shrinking %s: %zu requests\n", failed->trace->path, failed->trace->count);
    const enum shrink_end end = shrink(failed, &goal, &small);
    if (end == SHRINK_TOO_SLOW) {
        fputs("Nothing written: the trace is slow, not wrong.\n", stderr);
    } else if (end == SHRINK_NO_FAILURE) {
        fputs("Nothing written: the trace did not fail a second time.\n", stderr);
    } else {
        file.is_draft = false;
        trace_save(&small, &file);
        const bool only_if_strict = !options->strict && needs_strict(failed, &small);
        fprintf(stderr, "Wrote %s: %zu requests that fail in the same way%s%s\n",
                printable(file.path), small.count, only_if_strict ? ", with --strict" : "",
                end == SHRINK_OUT_OF_TIME ? " (out of time; -s SECS allows more)" : "");
        trace_free(&small);
    }
}

void report_shrinking(const struct options *options, const struct result *results, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!results[i].valid) {
            shrink_and_report(options, &results[i]);
            return;
        }
    }
    fputs("Nothing to shrink: every trace is valid.\n", stderr);
}
