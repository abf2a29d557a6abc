/*
 * class.c - Gives each distinct file one grade, and keeps it for the next run if that is final.
 */
#include "tools/grade/lib/class.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/fatal.h"
#include "driver/base/memory.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "tools/grade/lib/alike.h"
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
    size_t first_row;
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
    struct alike *same_task, *same_name; /* for each row */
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
static uint64_t key_of_name(const struct row *row)
{
    uint64_t key = HASH_START;
    for (const char *at = file_name_for(row); *at; at++)
        key = hash_bytes(key, &(char){(char)tolower((unsigned char)*at)}, 1);
    return key;
}

static void chain_rows(struct class *class)
{
    uint64_t *tasks = new_array(class->row_count, sizeof *tasks),
             *names = new_array(class->row_count, sizeof *names);
    for (size_t i = 0; i < class->row_count; i++) {
        tasks[i] = (uintptr_t) class->rows[i].grade;
        names[i] = key_of_name(&class->rows[i]);
    }
    class->same_task = find_alike(tasks, class->row_count);
    class->same_name = find_alike(names, class->row_count);
    free(names);
    free(tasks);
}

static void plan(struct class *class, const struct roster *roster)
{
    uint64_t *checksums = new_array(roster->count, sizeof *checksums);
    for (size_t i = 0; i < roster->count; i++)
        checksums[i] = checksum_of(roster->submissions[i].path);
    struct alike *same_file = find_alike(checksums, roster->count);

    size_t *task_of = new_array(roster->count, sizeof *task_of);
    class->tasks = new_array(roster->count, sizeof *class->tasks);
    for (size_t i = 0; i < roster->count; i++) {
        const struct submission *each = &roster->submissions[i];
        task_of[i] = same_file[i].place ? task_of[same_file[i].first] : class->task_count++;
        struct task *task = &class->tasks[task_of[i]];
        if (!task->first)
            *task = (struct task){
                .first = each, .first_row = class->row_count, .checksum = checksums[i]};
        for (size_t j = 0; j < each->people_count; j++)
            APPEND(class->rows, class->row_count,
                   (struct row){&each->people[j], each, &task->grade, task->checksum});
    }
    free(task_of);
    free(same_file);
    free(checksums);
    chain_rows(class);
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

/* Returns whether any task is left to do. */
static bool take_kept_grades(const struct class *class)
{
    bool is_any_left = false;
    for (struct task *task = class->tasks; task < class->tasks + class->task_count; task++) {
        if (*task->first->problem)
            task->grade = no_grade(task->first->problem);
        else if (task->checksum)
            grade_load(&task->grade, kept_path(class, task));
        is_any_left |= !task->grade.reason;
    }
    return is_any_left;
}

static bool is_needed(void *context, size_t number)
{
    const struct class *class = context;
    return !class->tasks[number].grade.reason;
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

static const char *feedback_path(const struct class *class, size_t row)
{
    const size_t copy = class->same_name[row].place + 1;
    return format_text("%s/%s%s.txt", class->settings->feedback, file_name_for(&class->rows[row]),
                       copy > 1 ? format_text(" #%zu", copy) : "");
}

static void write_feedback(const struct class *class, size_t index)
{
    const struct row *row = &class->rows[index];
    struct outfile file = {.path = feedback_path(class, index), .kind = &feedback_kind};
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
        if (task->grade.is_final && !grade_save(&task->grade, kept_path(class, task)))
            fprintf(stderr,
                    "Warning: %s cannot be written, so the next run will grade this file again.\n",
                    kept_path(class, task));
    }
    for (size_t i = task->first_row; i != SIZE_MAX; i = class->same_task[i].next) {
        if (*class->settings->feedback)
            write_feedback(class, i);
        print_row(stdout, &class->rows[i], i + 1, class->row_count);
    }
    fflush(stdout);
}

/* ---- All of them ---- */

static struct roster read_class(const struct class_settings *settings)
{
    struct search search = {.work = settings->work, .charset = settings->charset};
    search_learn_starters(&search, STARTERS);
    struct texts skipped = {0};
    texts_add(&skipped, settings->csv);
    texts_add(&skipped, settings->feedback);
    const struct roster roster = roster_read(settings->source, settings->layout, &search, &skipped);
    free(search.starters);
    if (roster.problem)
        die("%s", roster.problem);
    if (roster.odd_name)
        die("The name %s is not in UTF-8%s. Say how the export's names are encoded: add "
            "CHARSET=GBK (simplified Chinese), CHARSET=BIG5 (traditional Chinese), "
            "CHARSET=CP932 (Japanese), CHARSET=CP949 (Korean) or "
            "CHARSET=CP437 (English Windows).",
            roster.odd_name,
            *settings->charset ? format_text(", nor in %s", settings->charset) : "");
    if (!roster.count)
        die("%s: there are no students in it%s", settings->source,
            roster.strays.count ? ", by that LAYOUT" : "");
    printf("Layout: %s\n", layout_title(roster.layout));
    for (size_t i = 0; i < roster.strays.count; i++)
        printf("Not a student: %s\n", roster.strays.items[i]);
    fflush(stdout);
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
    print_closing_lines(stdout, class->rows, class->row_count, roster->layout);
}

bool grade_class(const struct class_settings *settings)
{
    if (*settings->csv)
        outfile_require(settings->csv, &sheet_kind);
    struct roster roster = read_class(settings);
    struct class class = {.settings = settings};
    plan(&class, &roster);
    for (size_t i = 0; *settings->feedback && i < class.row_count; i++)
        outfile_require(feedback_path(&class, i), &feedback_kind);
    if (take_kept_grades(&class)) {
        puts("Trying the grader on a known good allocator...");
        prove_grader(&(struct grader){.work = format_text("%s/proof", settings->work),
                                      .deadline = INFINITY});
    }
    const bool is_whole = run_jobs(&(struct jobs){.count = class.task_count,
                                                  .at_once = settings->jobs,
                                                  .context = &class,
                                                  .is_needed = is_needed,
                                                  .work = work,
                                                  .finish = finish});
    if (is_whole)
        report(&class, &roster);
    free(class.same_name);
    free(class.same_task);
    free(class.rows);
    free(class.tasks);
    roster_free(&roster);
    return is_whole;
}
