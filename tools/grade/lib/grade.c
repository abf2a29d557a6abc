/* grade.c - Proves a failure before it becomes a grade, and keeps grades in files. */
#include "tools/grade/lib/grade.h"

#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#include "clock.h"
#include "driver/base/fatal.h"
#include "driver/base/json_parser.h"
#include "driver/base/json_writer.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "tools/grade/lib/attempt.h"

#define NOT_YOUR_FAULT "The grader failed, which is no fault of the student's."

#define NO_TIME "There was no time for a second run to confirm this."

/* An attempt needs this many seconds to spare. */
#define SPARE_SECS 45

struct grade no_grade(const char *doubt)
{
    return (struct grade){.score = NAN,
                          .measured = NAN,
                          .reason = "",
                          .doubt = doubt,
                          .json = "",
                          .autolab_line = "",
                          .report = "",
                          .fingerprint = {"", ""}};
}

static struct grade grade_of(const struct attempt *attempt, const char *doubt)
{
    const bool is_zero = attempt->failure == FAILURE_RULE || isnan(attempt->score);
    struct grade grade = no_grade(*doubt ? doubt : attempt->doubt);
    grade.is_final = !*doubt;
    grade.score = is_zero ? 0 : attempt->score;
    grade.measured = attempt->failure == FAILURE_RULE ? attempt->score : grade.score;
    grade.reason = attempt->reason;
    grade.json = attempt->json;
    grade.autolab_line = is_zero ? "" : attempt->autolab_line;
    grade.report = attempt->report;
    return grade;
}

static bool is_pass(const struct attempt *control)
{
    return control->failure == FAILURE_NONE || control->failure == FAILURE_LOW_SCORE;
}

void prove_grader(const struct grader *grader)
{
    const struct attempt control = attempt_file(grader, GOOD_ALLOCATOR);
    if (control.failure == FAILURE_GRADER)
        die("This grader does not work, so nothing was graded. %s", control.reason);
    if (!is_pass(&control))
        die("%sThis grader does not pass a known good allocator, so nothing was graded: %s",
            control.report, control.reason);
}

static bool has_time_for(const struct grader *grader, double secs)
{
    return clock_seconds() + secs + SPARE_SECS <= grader->deadline;
}

struct grade grade_file(const struct grader *grader, const char *path, attempt_function *attempt)
{
    const double started = clock_seconds();
    const struct attempt first = attempt(grader, path);
    const double secs = clock_seconds() - started;
    if (first.failure == FAILURE_NONE)
        return grade_of(&first, "");
    if (first.failure == FAILURE_GRADER)
        return no_grade(format_text(NOT_YOUR_FAULT " %s", first.reason));
    if (!has_time_for(grader, 0))
        return grade_of(&first, NO_TIME);

    const struct grader again = {.work = grader->work, .deadline = grader->deadline};
    const struct attempt control = attempt(&again, GOOD_ALLOCATOR);
    const bool fails_too = !is_pass(&control) || control.failure == first.failure;
    if (fails_too && has_time_for(grader, 0))
        return no_grade(
            format_text(NOT_YOUR_FAULT " A known good allocator fails too (%s).", control.reason));
    if (!has_time_for(grader, secs))
        return grade_of(&first, NO_TIME);

    const struct attempt second = attempt(&again, path);
    if (second.failure == FAILURE_GRADER)
        return no_grade(format_text(NOT_YOUR_FAULT " %s", second.reason));
    if (second.failure != first.failure)
        return grade_of(
            &second,
            format_text("Two runs differed, and this is the second. The first: %s", first.reason));
    return grade_of(&first, "");
}

bool grade_save(const struct grade *grade, const char *path)
{
    struct outfile file = {.path = path, .may_fail = true};
    if (!outfile_open(&file))
        return false;
    fprintf(file.stream, "{\"reason\": %s", json_string(grade->reason));
    write_json_number(file.stream, "points", grade->score);
    write_json_number(file.stream, "measured", grade->measured);
    write_json_text(file.stream, "doubt", grade->doubt);
    write_json_bool(file.stream, "final", grade->is_final);
    write_json_text(file.stream, "json", grade->json);
    write_json_text(file.stream, "report", grade->report);
    write_json_text(file.stream, "fingerprint", grade->fingerprint.code);
    write_json_text(file.stream, "solution", grade->fingerprint.solution);
    fputs("}\n", file.stream);
    return outfile_commit(&file);
}

bool grade_load(struct grade *grade, const char *path)
{
    struct json *saved = json_read(path);
    if (!saved)
        return false;
    *grade = (struct grade){
        .score = json_number(saved, "points"),
        .measured = json_number(saved, "measured"),
        .reason = json_text(saved, "reason"),
        .doubt = json_text(saved, "doubt"),
        .is_final = json_is_true(saved, "final"),
        .json = json_text(saved, "json"),
        .autolab_line = "",
        .report = json_text(saved, "report"),
        .fingerprint = {json_text(saved, "fingerprint"), json_text(saved, "solution")}};
    json_free(saved);
    return true;
}
