/* report.c - What a person reads before and during a run, in the words of the course's driver. */
#include "driver/report/report.h"

#include <errno.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/fatal.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/input/trace.h"
#include "driver/report/help.h"
#include "driver/run/allocator.h"
#include "driver/run/output.h"
#include "driver/run/result.h"
#include "driver/run/run.h"

/* ---- Streams ---- */

struct report report_open(const struct options *options)
{
    /* Unbuffered, so that what the allocator prints just before a crash is not lost. */
    setvbuf(stdout, NULL, _IONBF, 0);
    if (!options->json && !options->grader_lines && !options->autolab_line)
        return (struct report){options, stdout, NULL};

    FILE *reserved = fdopen(dup(STDOUT_FILENO), "w");
    if (!reserved)
        die("mdriver: cannot write to standard output: %s", strerror(errno));
    dup2(STDERR_FILENO, STDOUT_FILENO);
    return options->json ? (struct report){options, stderr, reserved}
                         : (struct report){options, reserved, NULL};
}

void report_close(const struct report *report)
{
    FILE *out = report->json ? report->json : report->text;
    if (fflush(out) != 0 || ferror(out))
        die("mdriver: cannot write the report to standard output");
}

/* ---- Before and during the run ---- */

static bool is_blank(const char *text)
{
    return !text || !text[strspn(text, " \t")];
}

static void print_member(FILE *out, int number, const char *name, const char *id)
{
    if (!is_blank(name) || !is_blank(id))
        fprintf(out, "Member %d :%s:%s\n", number, printable(name ? name : ""),
                printable(id ? id : ""));
}

static void print_team(FILE *out)
{
    const struct team members = mm_allocator.team ? mm_allocator.team() : (struct team){0};
    if (is_blank(members.name) || is_blank(members.name1) || is_blank(members.id1))
        fprintf(stderr, "Warning: fill in `team` in %s before you hand it in.\n",
                printable(build.source));
    if (is_blank(members.name))
        return;
    fprintf(out, "Team Name:%s\n", printable(members.name));
    print_member(out, 1, members.name1, members.id1);
    print_member(out, 2, members.name2, members.id2);
}

bool report_is_quiet(const struct report *report)
{
    return report->json && report->options->verbosity < 2;
}

void report_start(const struct report *report, const struct suite *suite, const char *tool)
{
    for (size_t i = 0; i < suite->warnings.count; i++)
        fprintf(stderr, "%s\n", suite->warnings.items[i]);
    if (tool)
        fprintf(stderr, "Running under %s: one process, with no time limit.\n", tool);
    if (report->options->check_every && !mm_allocator.checkheap)
        fprintf(
            stderr,
            "Note: %s has no mm_checkheap or mm_check to call, so -D verifies only the payloads.\n",
            printable(build.source));
    if (!course.weighted_traces && suite_has_weights(suite))
        fprintf(stderr,
                "Note: these traces carry weights. The %s course has none, so they are ignored. "
                "See `make COURSE=`.\n",
                course.name);
    if (report_is_quiet(report))
        return;
    print_course_source(report->text);
    if (course.has_team && !report->options->skip_team)
        print_team(report->text);
    if (!report->options->files.count && !report->options->stress)
        fprintf(report->text, "Using default tracefiles in %s\n", printable(suite->dir));
    if (suite->has_stand_ins)
        fputs("These are stand-ins for the course's traces. To use its own, add -t DIR.\n",
              report->text);
    if (suite->is_unlisted && !report->options->trace_dir)
        fputs("The course's traces are not in that folder, so all the traces there run instead.\n",
              report->text);
    fprintf(report->text, "Using allocator %s%s%s%s\n", printable(build.source),
            *build.flags ? " " : "", printable(build.flags),
            *build.emulator ? " (timings are emulated)" : "");
}

void report_trace_start(const struct report *report, const struct trace *trace)
{
    const bool per_test = course.style == STYLE_USTC && !report->options->stress;
    if (report_is_quiet(report) || (report->options->verbosity < 2 && !per_test))
        return;
    fprintf(report->text, "Reading tracefile: %s\nChecking mm_malloc for correctness%s\n",
            per_test ? trace->path : trace->name,
            per_test                      ? ""
            : report->options->check_only ? "."
                                          : ", efficiency, and performance.");
}

bool report_is_by_trace(const struct report *report)
{
    if (report->options->stress)
        return report->options->files.count;
    return report->options->check_only || course.style == STYLE_USTC;
}

/* So many lines of each stream, and bytes, are shown in a run of a whole suite. */
#define OUTPUT_LINES 20
#define OUTPUT_BYTES 2000

static size_t shown_length(const char *text, size_t *lines_shown)
{
    size_t length = 0;
    for (; text[length] && length < OUTPUT_BYTES && *lines_shown < OUTPUT_LINES; length++)
        *lines_shown += text[length] == '\n';
    return length;
}

bool report_output(struct shown_output *shown, const struct kept_output *kept)
{
    FILE *const streams[] = {stdout, stderr};
    bool is_cut = false;
    for (size_t i = 0; i < COUNT_OF(streams); i++) {
        const char *text = printable_lines(kept->texts[i] ? kept->texts[i] : "");
        const size_t length = shown->is_cut ? 0 : shown_length(text, &shown->lines[i]);
        fwrite(text, 1, length, streams[i]);
        if (length && text[length - 1] != '\n')
            fputc('\n', streams[i]);
        is_cut |= text[length] != '\0';
    }
    if (is_cut && !shown->is_cut)
        fputs("The allocator prints more. To see it all, name one trace with -c or -f.\n", stderr);
    shown->is_cut |= is_cut;
    return is_cut;
}

void report_trace_end(const struct report *report, size_t index, const struct result *result)
{
    FILE *out = report->text;
    if (report_is_quiet(report) || !report_is_by_trace(report))
        return;
    if (course.style == STYLE_USTC)
        fprintf(out, "***Test%zu is %s!\n", index + 1, result->valid ? "passed" : "failed");
    else
        fprintf(out, "%s => %s.\n", result->trace->path,
                result->skipped ? "skipped"
                : result->valid ? "correct"
                                : "incorrect");
}

/* ---- In the middle of a trace ---- */

static void print_progress(uint32_t requests_checked)
{
    fprintf(stderr, "  checked %" PRIu32 " requests so far\n", requests_checked);
}

static void print_break(const struct request *next)
{
    fprintf(stderr, "Line %" PRIu32 " (%s) is next. In gdb: tbreak %s, then continue.\n",
            next->line, request_text(next).text, request_function(next));
}

static void print_exit(void)
{
    fputs("ERROR: the allocator called exit\n", stderr);
}

/* Only -D can make a check so slow that it needs lines of progress. */
struct run_callbacks report_callbacks(const struct options *options)
{
    return (struct run_callbacks){.on_progress = options->check_every ? print_progress : NULL,
                                  .on_break = print_break,
                                  .on_exit = print_exit};
}
