/*
 * mdriver.c - Scores an allocator. One run flows one way:
 *
 *     options -> traces -> [a child for each trace: check, measure space, time] -> score -> report
 *
 * Each stage is a folder of driver/. docs/development.md has the plan.
 */
#include <stdlib.h>

#include "clock.h"
#include "driver/base/arrays.h"
#include "driver/base/fail.h"
#include "driver/base/outfile.h"
#include "driver/cause/shrink.h"
#include "driver/cause/symptom.h"
#include "driver/input/course.h"
#include "driver/report/json_report.h"
#include "driver/report/map_page.h"
#include "driver/report/report.h"
#include "driver/run/allocator.h"

/* Finds out now, not after a long run, if an output cannot be written or would replace an input. */
static void require_outputs(const struct options *options, const struct suite *suite)
{
    const char *const paths[] = {options->json_path, options->map_path, options->shrink_path};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        if (paths[i] && suite_has_file(suite, paths[i]))
            die("%s: will not write over a trace that is being read: choose another name",
                paths[i]);
        if (paths[i])
            outfile_require(paths[i]);
    }
}

static void save(const char *path, void (*writer)(FILE *, const struct verdict *),
                 const struct verdict *verdict)
{
    if (!path)
        return;
    struct outfile file = outfile_open(path);
    writer(file.stream, verdict);
    outfile_commit(&file);
}

static enum exit_status exit_status(const struct options *options, const struct verdict *verdict)
{
    /* A course's grader takes any other status as its own failure. */
    if (options->grader_lines || options->autolab_line)
        return STATUS_OK;
    const bool failed = verdict->totals.valid_count < verdict->totals.count ||
                        verdict->score.index < options->min_score;
    return failed ? STATUS_FAILED : STATUS_OK;
}

static struct result *run_mm(const struct suite *suite, const struct report *report)
{
    const struct options *options = report->options;
    const double started = clock_seconds();
    struct result *results = xcalloc(suite->count, sizeof *results);
    for (size_t i = 0; i < suite->count; i++) {
        const struct trace *trace = &suite->traces[i];
        struct run run =
            run_plan(options, trace, trace_deadline(options, started, i, suite->count));
        struct placement *placements = options->waste || options->map_path
                                           ? shared_alloc(trace->count * sizeof *placements)
                                           : NULL;
        run.extras[PASS_FIRST_CHECK].placements = placements;

        report_trace_start(report, trace);
        const struct outcome outcome = run_trace(&run);
        results[i] = result_of(&run, &outcome);
        results[i].placements = placements;
        if (outcome.fault)
            results[i].error = explain(&run, &outcome);
        report_trace_end(report, i, &results[i], &outcome);
    }
    return results;
}

static struct result *run_libc(const struct suite *suite, const struct options *options)
{
    struct result *results = xcalloc(suite->count, sizeof *results);
    for (size_t i = 0; i < suite->count; i++)
        results[i] = time_libc(options, &suite->traces[i]);
    return results;
}

int main(int argc, char **argv)
{
    const struct options options = parse_options(argc, argv);
    const struct report report = report_open(&options);
    struct suite suite = suite_load(&options, build_root);
    require_outputs(&options, &suite);

    report_start(&report, &suite);
    const bool timed = !options.check_only && !course.correctness_only;
    struct result *libc =
        timed && (options.show_libc || options.calibrate) ? run_libc(&suite, &options) : NULL;
    struct result *mm = run_mm(&suite, &report);

    const struct verdict verdict = score_results(mm, libc, suite.count, &options);
    report_verdict(&report, &verdict);
    save(options.json_path, write_json, &verdict);
    save(options.map_path, write_map, &verdict);
    if (options.shrink_path)
        shrink_first_failure(mm, suite.count, &options);
    report_grader_lines(&report, &verdict);
    if (report.json)
        write_json(report.json, &verdict);
    report_close(&report);

    const enum exit_status status = exit_status(&options, &verdict);
    results_destroy(mm, suite.count);
    results_destroy(libc, suite.count);
    suite_destroy(&suite);
    free(options.files);
    return (int)status;
}
