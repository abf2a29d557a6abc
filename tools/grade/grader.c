/*
 * grader.c - The grader. grade.sh starts it in a grader's folder, with an empty folder WORK.
 *
 *     grader WORK prove
 *         fails, and says why, unless a known good allocator passes
 *     grader WORK autolab|gradescope SUBMISSION SECS
 *         grades one person's files within that time, and prints the platform's result
 *     grader WORK class EXPORT KEPT CSV FEEDBACK JOBS
 *         see class.h. LAYOUT and CHARSET are in the environment
 */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "clock.h"
#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/text.h"
#include "tools/grade/lib/attempt.h"
#include "tools/grade/lib/class.h"
#include "tools/grade/lib/grade.h"
#include "tools/grade/lib/gradebook.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/platforms.h"
#include "tools/grade/lib/roster.h"
#include "tools/grade/lib/submission.h"

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value ? value : "";
}

static void rehearse(const char *work)
{
    prove_grader(&(struct grader){
        .work = format_text("%s/job", work), .deadline = INFINITY, .is_rehearsal = true});
}

static void grade_on_platform(const char *work, const char *path, const char *secs,
                              void (*print)(const struct grade *, const char *))
{
    const struct grader grader = {.work = format_text("%s/job", work),
                                  .deadline = clock_seconds() + strtod(secs, NULL)};
    struct search search = {.work = work};
    search_learn_starters(&search, STARTERS);
    const struct submission submission = single_submission(path, &search);
    free(search.starters);
    struct grade grade = *submission.problem ? no_grade(submission.problem)
                                             : grade_file(&grader, submission.path, attempt_file);
    if (!grade.is_final && !*submission.problem)
        EXTEND(grade.doubt, " Submit again, and tell the course staff if this stays.");
    print(&grade, feedback_text(&submission, &grade));
}

/* 0 asks for one on each processor. */
static size_t job_count(const char *text)
{
    char *end;
    const long jobs = strtol(text, &end, 10), processors = sysconf(_SC_NPROCESSORS_ONLN);
    if (*end || jobs < 0 || jobs > 1000)
        die("JOBS=%s: it must be a number up to 1000", text);
    return (size_t)(jobs ? jobs : processors > 0 ? processors : 1);
}

static bool grade_export(const char *work, char **arguments)
{
    const char *layout = setting("LAYOUT");
    const struct class_settings settings = {
        .work = work,
        .source = arguments[0],
        .charset = setting("CHARSET"),
        .kept = arguments[1],
        .csv = arguments[2],
        .feedback = arguments[3],
        .jobs = job_count(arguments[4]),
        .csv_shown = setting("CSV"),
        .feedback_shown = setting("FEEDBACK"),
        .layout = layout_named(layout),
    };
    if (*layout && settings.layout == LAYOUT_COUNT)
        die("Unknown LAYOUT=%s. It is one of: %s", layout, layout_names());
    return grade_class(&settings);
}

int main(int argc, char **argv)
{
    const char *command = argc > 2 ? argv[2] : "";
    bool works = true;
    if (strcmp(command, "prove") == 0 && argc == 3)
        rehearse(argv[1]);
    else if (strcmp(command, "autolab") == 0 && argc == 5)
        grade_on_platform(argv[1], argv[3], argv[4], print_for_autolab);
    else if (strcmp(command, "gradescope") == 0 && argc == 5)
        grade_on_platform(argv[1], argv[3], argv[4], print_for_gradescope);
    else if (strcmp(command, "class") == 0 && argc == 8)
        works = grade_export(argv[1], &argv[3]);
    else
        die("grader: wrong arguments: see tools/grade/grader.c");
    arena_free(&message_arena);
    return works && fflush(stdout) == 0 ? STATUS_OK : STATUS_FAILED;
}
