/* gradebook.c - Puts rows into words, and finds the people whose files are alike. */
#include "tools/grade/lib/gradebook.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"
#include "tools/grade/lib/cells.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/grade.h"
#include "tools/grade/lib/submission.h"

#define FIRST_COLUMNS "student,score,reason,"
#define TWINS_NAMED 10
#define PROGRESS_COLUMNS 200

static bool is_sheet(const char *path)
{
    return file_starts_with(path, FIRST_COLUMNS);
}

static bool is_feedback(const char *path)
{
    return file_starts_with(path, "Score: ") || file_starts_with(path, "No score");
}

const struct file_kind sheet_kind = {.name = "sheet that `make grade` has written",
                                     .is_one = is_sheet};
const struct file_kind feedback_kind = {.name = "student's feedback", .is_one = is_feedback};

enum status status_of(const struct row *row)
{
    return *row->submission->doubt || *row->grade->doubt ? STATUS_CHECK : STATUS_GRADED;
}

/* Those that are not "". */
static const char *joined(const char *first, const char *second, const char *between)
{
    return format_text("%s%s%s", first, *first && *second ? between : "", second);
}

static const char *reason_of(const struct row *row)
{
    return joined(joined(row->submission->doubt, row->grade->doubt, " "), row->grade->reason, " ");
}

const char *feedback_text(const struct submission *submission, const struct grade *grade)
{
    const char *text = isnan(grade->score) ? "No score" : format_text("Score: %.0f", grade->score);
    const bool is_renamed = *submission->file && strcmp(submission->file, "mm.c") != 0;
    const char *lines[] = {grade->reason, grade->doubt, submission->doubt,
                           *submission->note || !is_renamed
                               ? submission->note
                               : format_text("Grading %s as mm.c.", submission->file)};
    for (size_t i = 0; i < COUNT_OF(lines); i++)
        text = joined(text, lines[i], "\n");
    return format_text("%s\n", joined(text, grade->report, "\n\n"));
}

void print_row(FILE *out, const struct row *row, size_t number, size_t count)
{
    const char *solution = row->grade->fingerprint.solution;
    const char *line = format_text("[%zu/%zu] %s:", number, count, row->person->label);
    line = joined(line, number_cell(row->grade->score, 0), " ");
    line = joined(line, status_of(row) == STATUS_CHECK ? "check" : "", " ");
    line = joined(line, *solution ? format_text("A copy of the bundled %s", solution) : "", "  ");
    line = joined(joined(line, reason_of(row), "  "), row->submission->note, "  ");
    fprintf(out, "%s\n", text_head(line, PROGRESS_COLUMNS));
}

/* ---- Copies ---- */

static bool are_identical(const struct row *one, const struct row *other)
{
    return one->checksum && one->checksum == other->checksum;
}

static bool have_same_code(const struct row *one, const struct row *other)
{
    const char *code = one->grade->fingerprint.code;
    return are_identical(one, other) ||
           (*code && strcmp(code, other->grade->fingerprint.code) == 0);
}

/* The people outside the group whose files are alike in that way. */
static const char *twins_of(const struct row *row, const struct row *rows, size_t count,
                            bool (*are_alike)(const struct row *, const struct row *))
{
    struct texts twins = {0};
    for (size_t i = 0; i < count; i++)
        if (rows[i].submission != row->submission && are_alike(row, &rows[i]))
            texts_add(&twins, rows[i].person->label);
    const char *text = texts_join(&twins, "; ", TWINS_NAMED);
    if (twins.count > TWINS_NAMED)
        EXTEND(text, "; and %zu more", twins.count - TWINS_NAMED);
    return text;
}

/* ---- The whole class ---- */

static size_t traces_in(const struct row *rows, size_t count)
{
    size_t traces = 0;
    for (size_t i = 0; i < count && !traces; i++) {
        struct json *result = json_parse(rows[i].grade->json);
        traces = json_member(result, "traces")->count;
        json_free(result);
    }
    return traces;
}

void write_grades_csv(FILE *out, const struct row *rows, size_t count)
{
    /* Without the mark, Excel reads UTF-8 as the machine's own code page. */
    fputs(UTF8_BYTE_ORDER_MARK FIRST_COLUMNS
          "file,valid_traces,traces,mean_util,kops,identical,"
          "bundled_solution,note,status,late,id,name,measured_score,same_code\n",
          out);
    const size_t traces = traces_in(rows, count);
    for (const struct row *row = rows; row < rows + count; row++) {
        const char *twins = twins_of(row, rows, count, are_identical),
                   *solution = row->grade->fingerprint.solution;
        struct entry entry = {.result = json_parse(row->grade->json)};
        entry_sum_up(&entry);
        const char *cells[] = {
            text_cell(row->person->label),
            number_cell(row->grade->score, 0),
            text_cell(reason_of(row)),
            text_cell(row->submission->file),
            format_text("%zu,%zu", entry.valid_count, traces),
            number_cell(json_number(entry.result, "util"), 6),
            number_cell(json_number(entry.result, "kops"), 1),
            text_cell(*twins ? format_text("identical to %s", twins) : ""),
            text_cell(*solution ? format_text("copy of the bundled solution %s", solution) : ""),
            text_cell(row->submission->note),
            text_cell(status_of(row) == STATUS_CHECK ? "check" : "graded"),
            text_cell(row->submission->is_late ? "late" : ""),
            text_cell(row->person->id),
            text_cell(row->person->name),
            number_cell(row->grade->measured, 0),
            text_cell(twins_of(row, rows, count, have_same_code)),
        };
        fprintf(
            out, "%s\n",
            texts_join(&(struct texts){.items = cells, .count = COUNT_OF(cells)}, ",", SIZE_MAX));
        json_free(entry.result);
    }
}

void print_closing_lines(FILE *out, const struct row *rows, size_t count)
{
    size_t to_check = 0, with_twins = 0, with_solution = 0;
    for (const struct row *row = rows; row < rows + count; row++) {
        to_check += status_of(row) == STATUS_CHECK;
        with_twins += *twins_of(row, rows, count, have_same_code) != '\0';
        with_solution += *row->grade->fingerprint.solution != '\0';
    }
    if (with_twins || with_solution)
        fprintf(out,
                "%zu with the same code as someone else, and %zu with a bundled solution. That "
                "changes no score: see the same_code and bundled_solution columns.\n",
                with_twins, with_solution);
    fprintf(out, "%zu graded. %zu to check%s.\n", count - to_check, to_check,
            to_check ? ": see the status and reason columns" : "");
}
