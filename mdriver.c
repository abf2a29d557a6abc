/*
 * mdriver.c - Scores an allocator. One run flows one way:
 *
 *     options -> traces -> [a child for each trace: check, measure space, time] -> score -> report
 *
 * Each stage is a folder of driver/. docs/development.md has the plan.
 */
#include "driver/report/report.h"

/* For --shrink, unless -s sets it. */
#define SHRINK_SECS 60

/* The requests that --steps draws. */
#define STEPS_SHOWN 100

/* Finds out now, not after a long run, if an output cannot be written or would replace an input. */
static void require_outputs(const struct options *options, const struct suite *suite)
{
    const char *const paths[] = {options->json_path, options->map_path, options->shrink_path};
    FOR_EACH (path, paths, COUNT_OF(paths)) {
        struct stat status;
        const bool is_there = *path && stat(*path, &status) == 0 && S_ISREG(status.st_mode);
        FOR_EACH (trace, suite->traces, suite->count)
            if (is_there && is_same_file(*path, trace->path))
                die("%s: will not write over a trace that is being read: choose another name",
                    *path);
        if (*path)
            outfile_require(*path);
    }
}

static void save(const char *path, void (*writer)(FILE *, const struct findings *),
                 const struct findings *findings)
{
    struct outfile file = {.path = path};
    if (!path || !outfile_open(&file))
        return;
    writer(file.stream, findings);
    outfile_commit(&file);
}

static enum exit_status exit_status(const struct options *options, const struct verdict *verdict)
{
    /* A course's grader takes any other status as its own failure. */
    if (options->grader_lines || options->autolab_line)
        return STATUS_OK;
    const bool failed = verdict->totals.valid_count < verdict->totals.count ||
                        verdict->score.net < options->min_score;
    return failed ? STATUS_FAILED : STATUS_OK;
}

/* Prints a line for each trace that fails. Returns the failure to explain in full, or NULL. */
static struct result *run_mm(struct judge *judge, const struct report *report)
{
    const struct options *options = judge->options;
    struct result *first = NULL, *examined = NULL;
    for (size_t i = 0; i < judge->suite->count; i++) {
        report_trace_start(report, &judge->suite->traces[i]);
        judge_trace(judge, i);
        for (struct result *each = judge->results; each <= &judge->results[i]; each++) {
            if (each->valid || each->error.message)
                continue;
            first = first ? first : each;
            explain_failure(each, each == first);
            add_hint(each);
            each->error.reproduce = reproduce_note(each, options);
            report_error(report, (size_t)(each - judge->results), each, each == first);
            if (!examined && !options->no_cause && has_cause_to_find(each)) {
                if (isatty(STDERR_FILENO)) /* The next line goes over it. */
                    fputs("  Looking...\r", stderr);
                find_cause(examined = each, options);
            }
            if (report_is_by_trace(report) && (each == first || each == examined))
                report_notes(report, each);
        }
        report_trace_end(report, i, &judge->results[i]);
    }
    return examined ? examined : first;
}

static void show_steps(const struct result *result, const struct report *report)
{
    const struct result shown =
        result->valid || report->options->strict || !deserves_second_try(result)
            ? *result
            : furthest_failure(result);
    const struct steps steps =
        steps_take(&shown, &(struct steps_wanted){STEPS_SHOWN, {0, 0}, SIZE_MAX});
    print_steps(report->text, result->trace, &steps);
}

/* Each of these runs the traces again, so none can change a result. */
static void look_inside(struct result *results, size_t count, const struct report *report,
                        struct findings *findings)
{
    const struct options *options = report->options;
    findings->steps = options->map_path ? new_array(count, sizeof *findings->steps) : NULL;
    for (size_t i = 0; i < count; i++) {
        if (options->steps)
            show_steps(&results[i], report);
        if (options->profile)
            profile_add(&findings->profile, &results[i]);
        if (options->waste || options->map_path)
            result_find_placements(&results[i]);
        if (options->map_path && results[i].placements) {
            const struct steps_wanted wanted = steps_for_map(&results[i], count);
            findings->steps[i] = steps_take(&results[i], &wanted);
        }
    }
    if (options->waste || options->map_path)
        findings->points = rank_lost_points(&findings->verdict);
}

static void shrink_first_failure(const struct judge *judge)
{
    const struct options *options = judge->options;
    const struct shrink_goal goal = {.secs = isfinite(options->trace_secs) ? options->trace_secs
                                                                           : SHRINK_SECS,
                                     .path = options->shrink_path};
    FOR_EACH (failed, judge->results, judge->suite->count) {
        if (failed->valid)
            continue;
        struct trace small;
        fprintf(stderr, "Shrinking %s: %zu requests\n", failed->trace->path, failed->trace->count);
        const enum shrink_end end = shrink(failed, &goal, &small);
        report_shrink(end, &small, goal.path,
                      end <= SHRINK_OUT_OF_TIME && !options->strict &&
                          needs_strict(failed, &small));
        return;
    }
    report_shrink(SHRINK_NO_FAILURE, NULL, goal.path, false);
}

static struct result *run_libc(const struct suite *suite, const struct options *options)
{
    struct result *results = new_array(suite->count, sizeof *results);
    for (size_t i = 0; i < suite->count; i++)
        results[i] = time_libc(options, &suite->traces[i]);
    return results;
}

int main(int argc, char **argv)
{
    struct options options = parse_options(argc, argv);
    const char *tool = options.no_fork || options.shrink_path ? NULL : debugger_in_use();
    options.no_fork |= tool != NULL;
    options.strict |= build.is_strict;
    const struct report report = report_open(&options);
    struct suite suite = suite_load(&options, build.root);
    require_outputs(&options, &suite);

    report_start(&report, &suite, tool);
    const bool timed = !options.check_only && !course.correctness_only;
    struct result *libc =
        timed && (options.show_libc || options.calibrate) ? run_libc(&suite, &options) : NULL;
    struct judge judge = judge_start(&options, &suite);
    const struct result *failure = run_mm(&judge, &report);

    struct findings findings = {
        .verdict = score_results(judge.results, libc, suite.count, &options),
        .warnings = find_warnings(&judge),
        .failure = failure,
        .suite = &suite,
        .pointer_bytes = judge_pointer_bytes(&judge),
    };
    /* It runs each trace again, which a slow allocator in a grader has no time for. */
    if (options.waste && charged_seconds() - judge.started > options.total_secs / 4) {
        fputs("--waste is left out: too little of --total-secs is left for it.\n", stderr);
        options.waste = false;
    }
    look_inside(judge.results, suite.count, &report, &findings);
    report_verdict(&report, &findings);
    save(options.json_path, write_json, &findings);
    save(options.map_path, write_map, &findings);
    if (options.shrink_path)
        shrink_first_failure(&judge);
    print_grader_lines(report.text, &findings.verdict, &options);
    if (report.json)
        write_json(report.json, &findings);
    report_close(&report);

    return (int)exit_status(&options, &findings.verdict);
}
