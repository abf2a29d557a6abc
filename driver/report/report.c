/* report.c - What a person reads during and after a run, in the words of the course's driver. */
#include "driver/report/report.h"

#define FEW_POINTS 3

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
        fprintf(out, "Member %d :%s:%s\n", number, name ? name : "", id ? id : "");
}

static void print_team(FILE *out)
{
    const struct team members = mm_allocator.team ? mm_allocator.team() : (struct team){0};
    if (is_blank(members.name) || is_blank(members.name1) || is_blank(members.id1))
        fprintf(stderr, "Warning: fill in `team` in %s before you hand it in.\n", build.source);
    if (is_blank(members.name))
        return;
    fprintf(out, "Team Name:%s\n", members.name);
    print_member(out, 1, members.name1, members.id1);
    print_member(out, 2, members.name2, members.id2);
}

static bool is_quiet(const struct report *report)
{
    return report->json && report->options->verbosity < 2;
}

void report_start(const struct report *report, const struct suite *suite, const char *tool)
{
    if (tool)
        fprintf(stderr, "Running under %s: one process, with no time limit.\n", tool);
    if (!course.weighted_traces && suite_has_weights(suite))
        fprintf(stderr,
                "Note: these traces carry weights. The %s course has none, so they are ignored. "
                "See `make COURSE=`.\n",
                course.name);
    if (is_quiet(report))
        return;
    course_print_source(report->text);
    if (course.has_team && !report->options->skip_team)
        print_team(report->text);
    if (!report->options->files.count)
        fprintf(report->text, "Using default tracefiles in %s\n", suite->dir);
    if (suite->has_stand_ins)
        fputs("These are stand-ins for the course's traces. To use its own, add -t DIR.\n",
              report->text);
    fprintf(report->text, "Using allocator %s%s%s%s\n", build.source, *build.flags ? " " : "",
            build.flags, *build.emulator ? " (timings are emulated)" : "");
}

void report_trace_start(const struct report *report, const struct trace *trace)
{
    const bool per_test = course.style == STYLE_USTC;
    if (is_quiet(report) || (report->options->verbosity < 2 && !per_test))
        return;
    fprintf(report->text, "Reading tracefile: %s\nChecking mm_malloc for correctness%s\n",
            per_test ? trace->path : trace->name,
            per_test                      ? ""
            : report->options->check_only ? "."
                                          : ", efficiency, and performance.");
}

bool report_is_by_trace(const struct report *report)
{
    return report->options->check_only || course.style == STYLE_USTC;
}

void report_notes(const struct report *report, const struct result *failed)
{
    for (size_t i = 0; i < failed->error.notes.count; i++)
        fprintf(report->text, "  %s\n", failed->error.notes.items[i]);
}

void report_error(const struct report *report, size_t index, const struct result *failed,
                  bool is_first)
{
    /* This goes to the allocator's stream, which is not the report's if a program reads that. */
    const char *output = failed->error.output;
    if (output)
        printf("In the replay that failed, the allocator printed:\n%s%s", output,
               output[strlen(output) - 1] == '\n' ? "" : "\n");
    print_place(report->text, "ERROR", index, failed->trace, failed->error.line);
    fprintf(report->text, "%s\n", failed->error.message);
    if (failed->error.reproduce && is_first)
        fprintf(report->text, "  %s\n", failed->error.reproduce);
    fflush(report->text);
}

void report_trace_end(const struct report *report, size_t index, const struct result *result)
{
    FILE *out = report->text;
    if (is_quiet(report))
        return;
    if (course.style == STYLE_USTC)
        fprintf(out, "***Test%zu is %s!\n", index + 1, result->valid ? "passed" : "failed");
    else if (report->options->check_only)
        fprintf(out, "%s => %s.\n", result->trace->path,
                result->skipped ? "skipped"
                : result->valid ? "correct"
                                : "incorrect");
}

/* ---- After the run ---- */

static void print_warnings(const struct report *report, const struct findings *findings)
{
    FOR_EACH (warning, findings->warnings.items, findings->warnings.count) {
        FILE *out = warning->is_minor ? stderr : report->text;
        if (warning->line)
            print_place(out, "Warning", warning->trace_index,
                        findings->verdict.mm[warning->trace_index].trace, warning->line);
        fprintf(out, "%s%s\n", warning->line ? "" : "Warning: ", warning->text);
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
    FOR_EACH (result, verdict->mm, verdict->totals.count) {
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

void report_verdict(const struct report *report, const struct findings *findings)
{
    const struct options *options = report->options;
    const struct verdict *verdict = &findings->verdict;
    FILE *out = report->text;
    /* A suite gets the table of bytes only for a trace that failed. */
    const struct result *measured = verdict->totals.count == 1 ? verdict->mm : findings->failure;
    if (options->waste && !is_quiet(report) && measured)
        waste_print(out, measured);
    if (options->profile && findings->profile.accesses && !is_quiet(report))
        print_profile(out, verdict->mm, verdict->totals.count, &findings->profile);
    if (watcher_is_missing() && (options->steps || options->profile || options->map_path))
        fputs("The allocator cannot be watched here, so its tags and accesses are not shown. That "
              "needs a compiler with -fsanitize=thread.\n",
              stderr);
    if (!options->check_only && !is_quiet(report))
        print_tables(report, verdict);
    print_warnings(report, findings);
    if (findings->failure && findings->failure->error.notes.count && !report_is_by_trace(report)) {
        fprintf(out, "About the failure in %s, at line %" PRIu32 ":\n",
                findings->failure->trace->name, findings->failure->error.line);
        report_notes(report, findings->failure);
    }
    if (is_quiet(report))
        return;
    if (options->waste && findings->points.is_known)
        print_lost_points(out, &findings->points, verdict);
    else if (options->waste && !measured)
        fputs("--waste needs a score for a suite. Leave out -c, or name one trace.\n", out);
    if (options->waste)
        fputc('\n', out);
    print_giant_notes(out, verdict);
    if (findings->pointer_bytes < 8 ||
        (!options->check_only && (options->verbosity > 1 || verdict->totals.error_count)))
        fprintf(out, "This run used %zu-byte pointers.\n", findings->pointer_bytes);
    if (options->check_only)
        return;
    if (loses_speed_points(verdict) && !options->profile)
        fputs("Throughput costs points. --profile shows which lines do the most work.\n", out);
    const double space_lost = verdict->score.util_most - verdict->score.util_points;
    if (space_lost > FEW_POINTS && !verdict->totals.error_count && !isnan(verdict->totals.util) &&
        !course.correctness_only && !options->waste)
        fprintf(out, "Space costs %.0f points. --waste shows where they went.\n", space_lost);
    if (options->calibrate && verdict->libc)
        fprintf(out, "Throughput cap = %.0f Kops (libc on this machine)\n",
                verdict->score.cap / 1000);
    else if (course.reference_throughput > 0)
        fputs("The speed points depend on the machine. Their scale is a constant from the course's "
              "own.\n",
              out);
    if (verdict->score.deduction > 0)
        print_deduction(out, verdict);
    print_score(out, verdict, options);
}

void report_shrink(enum shrink_end end, const struct trace *small, const char *path,
                   bool only_if_strict)
{
    if (!small)
        fputs("Nothing to shrink: every trace is valid.\n", stderr);
    else if (end == SHRINK_TOO_SLOW)
        fputs("Nothing written: the trace is slow, not wrong.\n", stderr);
    else if (end == SHRINK_NO_FAILURE)
        fputs("Nothing written: the trace did not fail a second time.\n", stderr);
    else
        fprintf(stderr, "Wrote %s: %zu requests that fail in the same way%s%s\n", path,
                small->count, only_if_strict ? ", with --strict" : "",
                end == SHRINK_OUT_OF_TIME ? " (out of time; -s SECS allows more)" : "");
}
