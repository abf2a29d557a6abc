/* grade_test.c - A failure becomes a grade only if it is proved. The attempts are made up. */
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include "clock.h"
#include "driver/base/util.h"
#include "tests/unit/unit.h"
#include "tools/grade/lib/attempt.h"
#include "tools/grade/lib/grade.h"
#include "tools/grade/lib/gradebook.h"
#include "tools/grade/lib/submission.h"

struct step {
    enum failure failure;
    double score;
};

#define PASSES           \
    {                    \
        FAILURE_NONE, 90 \
    }
#define NO_BUILD           \
    {                      \
        FAILURE_BUILD, NAN \
    }

/* What the file's first attempt, the good allocator's, and the file's second give. */
static const struct step *steps;
static size_t attempts;

static struct attempt made_up_attempt(const struct grader *grader, const char *path)
{
    (void)grader;
    CHECK_TEXT(path, attempts == 1 ? GOOD_ALLOCATOR : "theirs.c");
    const struct step step = steps[attempts++];
    return (struct attempt){.failure = step.failure,
                            .score = step.score,
                            .reason = step.failure ? "why" : "",
                            .doubt = "",
                            .json = "",
                            .autolab_line = "",
                            .report = "report\n"};
}

static void a_failure_is_proved_or_else_in_doubt(void)
{
    static const struct {
        const char *title;
        struct step steps[3];
        size_t attempts;
        double score, measured;
        bool has_doubt, is_short_of_time;
    } rows[] = {
        {"a pass", {PASSES}, 1, 90, 90, .has_doubt = false},
        {"a true 0", {NO_BUILD, PASSES, NO_BUILD}, 3, 0, 0, .has_doubt = false},
        {"partial credit",
         {{FAILURE_TRACE, 40}, PASSES, {FAILURE_TRACE, 41}},
         3,
         40,
         40,
         .has_doubt = false},
        {"a rule", {{FAILURE_RULE, 84}, PASSES, {FAILURE_RULE, NAN}}, 3, 0, 84, .has_doubt = false},
        {"a full disk", {NO_BUILD, NO_BUILD}, 2, NAN, NAN, .has_doubt = true},
        {"no memory", {NO_BUILD, {FAILURE_TRACE, 0}}, 2, NAN, NAN, .has_doubt = true},
        {"a fault that went away", {NO_BUILD, PASSES, PASSES}, 3, 90, 90, .has_doubt = true},
        {"another failure", {NO_BUILD, PASSES, {FAILURE_TRACE, 0}}, 3, 0, 0, .has_doubt = true},
        {"a slow machine",
         {{FAILURE_LOW_SCORE, 0}, {FAILURE_LOW_SCORE, 0}},
         2,
         NAN,
         NAN,
         .has_doubt = true},
        {"the grader's own", {{FAILURE_GRADER, NAN}}, 1, NAN, NAN, .has_doubt = true},
        {"no time", {{FAILURE_TRACE, 30}}, 1, 30, 30, .has_doubt = true, .is_short_of_time = true},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        testing(rows[i].title);
        steps = rows[i].steps;
        attempts = 0;
        const struct grader grader = {.deadline =
                                          rows[i].is_short_of_time ? clock_seconds() : INFINITY};
        const struct grade grade = grade_file(&grader, "theirs.c", made_up_attempt);
        CHECK_NUMBER(attempts, rows[i].attempts);
        CHECK_NUMBER(grade.score, rows[i].score);
        CHECK_NUMBER(grade.measured, rows[i].measured);
        CHECK((*grade.doubt != '\0') == rows[i].has_doubt);
        CHECK(grade.is_final == !rows[i].has_doubt);
    }
}

static void a_kept_grade_is_read_back_whole(void)
{
    struct grade saved = no_grade(""), read;
    saved.score = 0;
    saved.reason = "a \"rule\"";
    saved.json = "{\"util\": 0.5}\n";
    saved.fingerprint.code = "1-2";
    CHECK(!grade_load(&read, scratch_path("kept.json")));
    CHECK(grade_save(&saved, scratch_path("kept.json")) &&
          grade_load(&read, scratch_path("kept.json")));
    CHECK_NUMBER(read.score, 0);
    CHECK_NUMBER(read.measured, NAN);
    CHECK_TEXT(read.reason, saved.reason);
    CHECK_TEXT(read.json, saved.json);
    CHECK_TEXT(read.fingerprint.code, "1-2");
}

static void feedback_opens_with_the_score_and_its_reason(void)
{
    const struct submission submission = {.file = "a.c", .doubt = "", .note = ""};
    struct grade grade = no_grade("");
    grade.score = 0;
    grade.reason = "why";
    grade.report = "report";
    CHECK_TEXT(feedback_text(&submission, &grade),
               "Score: 0\nwhy\nGrading a.c as mm.c.\n\nreport\n");
}

const struct unit_test unit_tests[] = {
    TEST(a_failure_is_proved_or_else_in_doubt),
    TEST(a_kept_grade_is_read_back_whole),
    TEST(feedback_opens_with_the_score_and_its_reason),
    {0},
};
