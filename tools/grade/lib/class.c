/*
 * class.c - Gives each distinct file one grade, and keeps it for the next run if there is no doubt.
 */
#include "tools/grade/lib/class.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "driver/base/fatal.h"
#include "driver/base/memory.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "tools/grade/lib/attempt.h"
#include "tools/grade/lib/cells.h"
#include "tools/grade/lib/grade.h"
#include "tools/grade/lib/gradebook.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/jobs.h"
#include "tools/grade/lib/roster.h"
#include "tools/grade/lib/source.h"

/* At 4 bytes each, a file's name stays under 255 bytes. */
#define FILE_NAME_COLUMNS 60

/* People with the same file share one. So they get the same grade, though timing varies. */
struct task {
    const struct submission *first;
    uint64_t checksum;
    struct grade grade;
};

struct class
{
    const struct class_settings *settings;
    struct task *tasks;
    size_t task_count;
    struct row *rows;
    size_t row_count;
};

/* 0 if there is no text. */
static uint64_t checksum_of(const char *path)
{
    size_t size = 0;
    char *text = *path ? read_source(path, &size) : NULL;
    const uint64_t checksum = text ? hash_bytes(HASH_START, text, size) : 0;
    free(text);
    return checksum;
}

static void plan(struct class *class, const struct roster *roster)
{
    class->tasks = new_array(roster->count, sizeof *class->tasks);
    for (const struct submission *each = roster->submissions;
         each < roster->submissions + roster->count; each++) {
        const uint64_t checksum = checksum_of(each->path);
        struct task *task = class->tasks;
        while (task < class->tasks + class->task_count && (!checksum || task->checksum != checksum))
            task++;
        if (task == class->tasks + class->task_count)
            class->tasks[class->task_count++] = (struct task){.first = each, .checksum = checksum};
        for (size_t i = 0; i < each->people_count; i++)
            APPEND(class->rows, class->row_count,
                   (struct row){&each->people[i], each, &task->grade, checksum});
    }
}

/* ---- One task ---- */

static const char *kept_path(const struct class *class, const struct task *task)
{
    return format_text("%s/%016" PRIx64 ".json", class->settings->kept, task->checksum);
}

static const char *job_folder(const struct class *class, size_t number)
{
    return format_text("%s/job-%zu", class->settings->work, number);
}

static bool is_needed(void *context, size_t number)
{
    const struct class *class = context;
    struct task *task = &class->tasks[number];
    if (*task->first->problem)
        task->grade = no_grade(task->first->problem);
    else if (task->checksum)
        grade_load(&task->grade, kept_path(class, task));
    return !task->grade.reason;
}

static void work(void *context, size_t number)
{
    const struct class *class = context;
    const char *path = class->tasks[number].first->path;
    const struct grader grader = {
        .work = job_folder(class, number), .deadline = INFINITY, .measures_all = true};
    struct grade grade = grade_file(&grader, path, attempt_file);
    grade.fingerprint = fingerprint_file(&grader, path);
    grade_save(&grade, format_text("%s.json", grader.work));
}

static const char *file_name_for(const struct row *row)
{
    char *name = format_text("%s", strlen(row->person->label) > 4 * FILE_NAME_COLUMNS
                                       ? text_head(row->person->label, FILE_NAME_COLUMNS)
                                       : row->person->label);
    for (char *slash = name; (slash = strchr(slash, '/'));)
        *slash = '_';
    return name;
}

/* Two people can have one name, and some file systems ignore case. */
static void write_feedback(const struct class *class, const struct row *row)
{
    const char *name = file_name_for(row);
    size_t copy = 1;
    for (const struct row *earlier = class->rows; earlier < row; earlier++)
        copy += strcasecmp(file_name_for(earlier), name) == 0;
    struct outfile file = {.path = format_text("%s/%s%s.txt", class->settings->feedback, name,
                                               copy > 1 ? format_text(" #%zu", copy) : ""),
                           .kind = &feedback_kind};
    outfile_open(&file);
    fputs(feedback_text(row->submission, row->grade), file.stream);
    outfile_commit(&file);
}

static void finish(void *context, size_t number)
{
    const struct class *class = context;
    struct task *task = &class->tasks[number];
    if (!task->grade.reason) {
        if (!grade_load(&task->grade, format_text("%s.json", job_folder(class, number))))
            task->grade = no_grade(
                "The grader was stopped, or could not write its result. Is the disk full?");
        if (!*task->grade.doubt && !grade_save(&task->grade, kept_path(class, task)))
            fprintf(stderr,
                    "Warning: %s cannot be written, so the next run will grade this file again.\n",
                    kept_path(class, task));
    }
    for (size_t i = 0; i < class->row_count; i++) {
        if (class->rows[i].grade != &task->grade)
            continue;
        if (*class->settings->feedback)
            write_feedback(class, &class->rows[i]);
        print_row(stdout, &class->rows[i], i + 1, class->row_count);
    }
    fflush(stdout);
}

/* ---- All of them ---- */

static struct roster read_class(const struct class_settings *settings)
{
    struct search search = {.work = settings->work};
    search_learn_starters(&search, STARTERS);
    struct texts skipped = {0};
    texts_add(&skipped, settings->csv);
    texts_add(&skipped, settings->feedback);
    const struct roster roster = roster_read(settings->source, settings->layout, &search, &skipped);
    free(search.starters);
    if (roster.problem)
        die("%s", roster.problem);
    if (!roster.count)
        die("%s: there are no students in it%s", settings->source,
            roster.strays.count ? ", by that LAYOUT" : "");
    printf("Layout: %s\n", layout_title(roster.layout));
    for (size_t i = 0; i < roster.strays.count; i++)
        printf("Not a student: %s\n", roster.strays.items[i]);
    return roster;
}

static void report(const struct class *class, const struct roster *roster)
{
    const struct class_settings *settings = class->settings;
    printf(
        "%zu files or folders became %zu people. If that is wrong, name the layout with LAYOUT=.\n",
        roster->file_count, roster->people_count);
    printf("Graded %zu students.", class->row_count);
    struct outfile file = {.path = settings->csv, .kind = &sheet_kind};
    if (*settings->csv && outfile_open(&file)) {
        write_grades_csv(file.stream, class->rows, class->row_count);
        outfile_commit(&file);
        printf(" Wrote %s.", settings->csv_shown);
    }
    if (*settings->feedback)
        printf(" The feedback is in %s.", settings->feedback_shown);
    putchar('\n');
    print_closing_lines(stdout, class->rows, class->row_count);
}

bool grade_class(const struct class_settings *settings)
{
    if (*settings->csv)
        outfile_require(settings->csv, &sheet_kind);
    struct roster roster = read_class(settings);
    struct class class = {.settings = settings};
    plan(&class, &roster);
    const bool is_whole = run_jobs(&(struct jobs){.count = class.task_count,
                                                  .at_once = settings->jobs,
                                                  .context = &class,
                                                  .is_needed = is_needed,
                                                  .work = work,
                                                  .finish = finish});
    if (is_whole)
        report(&class, &roster);
    free(class.rows);
    free(class.tasks);
    roster_free(&roster);
    return is_whole;
}
