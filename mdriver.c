/*
 * mdriver.c - Scores an allocator. `main` is at the end, and takes these steps:
 *
 *     1. Read the traces. A trace is a list of malloc, free and realloc requests.
 *     2. Check the allocator: replay each trace, and verify every block that it returns.
 *     3. Measure space: how much of the heap held the program's data.
 *     4. Measure time: how long a replay takes with no checks.
 *     5. Score: put both measures into the course's formula.
 *     6. Print the report.
 *
 * The parts are in driver/. docs/development.md says what each folder does.
 */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/json_parser.h"
#include "driver/base/memory.h"
#include "driver/base/release.h"
#include "driver/base/text.h"
#include "driver/input/baseline.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/suite.h"
#include "driver/report/failures.h"
#include "driver/report/findings.h"
#include "driver/report/help.h"
#include "driver/report/output_files.h"
#include "driver/report/report.h"
#include "driver/report/summary.h"
#include "driver/run/allocator.h"
#include "driver/run/judge.h"
#include "driver/run/outcome.h"
#include "driver/run/process.h"
#include "driver/run/result.h"
#include "driver/run/sandbox.h"
#include "driver/score/score.h"

/* Stops the program after -h or --course, and at a usage error. */
static struct options read_command_line(int argc, char **argv)
{
    struct options options;
    const char *error = parse_options(&options, argc, argv);
    if (error)
        die("%s", error);
    if (options.action == ACTION_HELP)
        print_help(stdout);
    if (options.action == ACTION_SHOW_COURSE)
        print_course(stdout);
    if (options.action == ACTION_SHOW_VERSION)
        puts("mdriver (malloclab) " RELEASE);
    if (options.action != ACTION_RUN)
        exit(STATUS_OK);
    options.strict |= build.is_strict;
    return options;
}

/*
 * Each trace runs in a child process, so that the driver survives a crash or a hang. The child
 * replays it twice with every check of driver/run/check.c: each block must be aligned, lie in the
 * heap, overlap no other, and keep its data. If both replays pass, the same child times the trace.
 * Returns the failure that the report explains in full, or NULL.
 */
static const struct result *check_traces(struct judge *judge, const struct report *report)
{
    struct failures failures = {0};
    for (size_t i = 0; i < judge->suite->count; i++) {
        report_trace_start(report, &judge->suite->traces[i]);
        judge_trace(judge, i);
        report_new_failures(report, &failures, judge, i + 1);
        report_trace_end(report, i, &judge->results[i]);
    }
    judge_finish(judge);
    return main_failure(&failures);
}

/*
 * Utilization is the most bytes that the trace ever has allocated at once, over the final size of
 * the heap. Headers, padding and free blocks all make the heap larger, and so lower it.
 */
static void measure_space(struct result *results, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct outcome *outcome = &results[i].outcome;
        if (!results[i].valid || results[i].trace->is_giant) /* A giant one only checks. */
            continue;
        results[i].util =
            outcome->heap_bytes ? (double)outcome->peak_bytes / (double)outcome->heap_bytes : 0;
    }
}

/*
 * The child has replayed the trace many times with no checks, and fsecs has kept the best time.
 * That includes mm_init. Throughput is requests over seconds.
 */
static void measure_time(struct result *results, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (results[i].valid && results[i].outcome.secs > 0)
            results[i].secs = results[i].outcome.secs;
}

/* For -l and --calibrate. Else it returns NULL. */
static struct result *measure_libc(const struct suite *suite, const struct options *options)
{
    if (options->check_only || course.correctness_only ||
        !(options->show_libc || options->calibrate))
        return NULL;
    struct result *results = new_array(suite->count, sizeof *results);
    for (size_t i = 0; i < suite->count; i++)
        results[i] = time_libc(options, &suite->traces[i]);
    measure_time(results, suite->count);
    return results;
}

static void print_report(const struct report *report, const struct judge *judge,
                         const struct verdict *verdict, const struct result *failure,
                         const struct json *baseline)
{
    struct findings findings = findings_gather(report, judge, verdict, failure, baseline);
    report_summary(report, &findings);
    save_output_files(report->options, &findings);
    if (report->options->shrink_path)
        report_shrinking(report->options, judge->results, judge->suite->count);
    report_for_programs(report, &findings);
    report_close(report);
    findings_free(&findings);
}

static enum exit_status exit_status(const struct options *options, const struct verdict *verdict)
{
    /* A course's grader takes any other status as its own failure. */
    if (options->grader_lines || options->autolab_line)
        return STATUS_OK;
    return verdict_is_failure(verdict, options) ? STATUS_FAILED : STATUS_OK;
}

int main(int argc, char **argv)
{
    course = built_course;
    struct options options = read_command_line(argc, argv);

    /* A debugger does not follow a child process, so under one the traces run in this process. */
    const bool needs_child = options.shrink_path || options.confine;
    const char *tool = options.no_fork || needs_child ? NULL : debugger_in_use();
    options.no_fork |= tool != NULL;
    const struct report report = report_open(&options);

    /* 1. Read the traces. */
    const struct origin origin = {build.root, build.is_handout, mm_allocator.realloc != NULL};
    struct suite suite = suite_load(&options, origin);
    struct json *baseline = baseline_read(&options);
    require_output_files(&options, &suite);
    if (options.confine)
        sandbox_driver(&options);
    report_start(&report, &suite, tool);
    struct result *libc = measure_libc(&suite, &options);

    /* 2. Check. */
    struct judge judge = judge_start(&options, &suite, report_callbacks(&options));
    const struct result *failure = check_traces(&judge, &report);

    /* 3 and 4. Measure. */
    measure_space(judge.results, suite.count);
    measure_time(judge.results, suite.count);

    /* 5. Score. */
    const struct verdict verdict =
        score_results(judge.results, libc, suite.count, &options, build.global_bytes);

    /* 6. Print. */
    print_report(&report, &judge, &verdict, failure, baseline);

    results_free(judge.results, suite.count);
    results_free(libc, suite.count);
    json_free(baseline);
    suite_free(&suite);
    arena_free(&message_arena);
    return (int)exit_status(&options, &verdict);
}
