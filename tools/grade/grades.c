/*
 * grades.c - The rows of `make grade`: one for each student.
 *
 *     grades FOLDER NUMBER TOTAL    prints one student's line
 *     grades FOLDER CSV             prints the last line, and writes the CSV unless that is ""
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"
#include "tools/grade/lib/cells.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/json_parser.h"

#define TWINS_NAMED 10
#define PROGRESS_COLUMNS 200

/* Whole points, as the platforms record them. Only a fault of the student's own gives a 0. */
static double recorded_score(const struct entry *student)
{
    if (!student->result && !*student->zero)
        return NAN;
    return rint(fmax(json_number(student->result, "graded_score"), 0));
}

static bool needs_check(const struct entry *student)
{
    return isnan(recorded_score(student)) || *student->doubt;
}

static const char *score_reason(const struct entry *student)
{
    const double deduction = json_number(student->result, "deduction");
    if (!student->result)
        return *student->zero ? student->zero : student->problem;
    if (*student->kind)
        return format_text("%s: %s", student->kind, student->reason);
    if (deduction > 0)
        return format_text("%.0f points off for global variables", deduction);
    if (recorded_score(student) == 0)
        return format_text("every trace is valid, but space and speed earn %.0f points, which the "
                           "course records as 0",
                           fmax(json_number(student->result, "score"), 0));
    return "";
}

static const char *reason_of(const struct entry *student)
{
    const char *reason = score_reason(student);
    return format_text("%s%s%s", student->doubt, *student->doubt && *reason ? " " : "", reason);
}

/* The students outside the group who handed in the same file. */
static const char *twins_of(const struct entries *students, const struct entry *student)
{
    if (!*student->checksum)
        return "";
    struct texts twins = {0};
    for (size_t i = 0; i < students->count; i++) {
        const struct entry *other = &students->all[i];
        if (strcmp(other->group, student->group) != 0 &&
            strcmp(student->checksum, other->checksum) == 0)
            texts_add(&twins, other->label);
    }
    const char *text = format_text("identical to %s", texts_join(&twins, "; ", TWINS_NAMED));
    if (twins.count > TWINS_NAMED)
        EXTEND(text, "; and %zu more", twins.count - TWINS_NAMED);
    return twins.count ? text : "";
}

static void write_csv(FILE *out, const struct entries *students)
{
    /* Without the mark, Excel reads UTF-8 as the machine's own code page. */
    fputs(UTF8_BYTE_ORDER_MARK
          "student,score,reason,file,valid_traces,traces,mean_util,kops,identical,"
          "bundled_solution,note,status,late\n",
          out);
    for (size_t i = 0; i < students->count; i++) {
        const struct entry *student = &students->all[i];
        const char *copied = format_text("copy of the bundled solution %s", student->solution);
        const char *cells[] = {
            text_cell(student->label),
            number_cell(recorded_score(student), 0),
            text_cell(reason_of(student)),
            text_cell(student->file),
            format_text("%zu,%zu", student->valid_count, student->traces->count),
            number_cell(json_number(student->result, "util"), 6),
            number_cell(json_number(student->result, "kops"), 1),
            text_cell(twins_of(students, student)),
            text_cell(*student->solution ? copied : ""),
            text_cell(student->note),
            text_cell(needs_check(student) ? "check" : "graded"),
            text_cell(student->late),
        };
        fprintf(
            out, "%s\n",
            texts_join(&(struct texts){.items = cells, .count = COUNT_OF(cells)}, ",", SIZE_MAX));
    }
}

static void print_student(struct entry student, const char *total)
{
    const char *reason = reason_of(&student), *score = number_cell(recorded_score(&student), 0);
    const char *line = format_text("[%zu/%s] %s:%s%s%s", student.number, total, student.label,
                                   *score ? " " : "", score, needs_check(&student) ? " check" : "");
    EXTEND(line, "%s%s", *student.solution ? "  A copy of the bundled " : "", student.solution);
    EXTEND(line, "%s%s%s%s", *reason ? "  " : "", reason, *student.note ? "  " : "", student.note);
    puts(text_head(line, PROGRESS_COLUMNS));
    json_free(student.result);
}

static void finish(struct entries students, const char *csv)
{
    size_t to_check = 0;
    save_csv(csv, write_csv, &students);
    for (size_t i = 0; i < students.count; i++)
        to_check += needs_check(&students.all[i]);
    printf("%zu graded. %zu to check%s.\n", students.count - to_check, to_check,
           to_check ? ": see the status and reason columns" : "");
    entries_free(&students);
}

int main(int argc, char **argv)
{
    if (argc == 4)
        print_student(entry_read(argv[1], strtoul(argv[2], NULL, 10)), argv[3]);
    else if (argc == 3)
        finish(entries_read(argv[1]), argv[2]);
    arena_free(&message_arena);
    return (argc == 3 || argc == 4) && fflush(stdout) == 0 ? STATUS_OK : STATUS_FAILED;
}
