/* gradebook.c - Puts rows into words, and finds the people whose files are alike. */
#include "tools/grade/lib/gradebook.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/json_parser.h"
#include "driver/base/memory.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"
#include "tools/grade/lib/alike.h"
#include "tools/grade/lib/cells.h"
#include "tools/grade/lib/entry.h"
#include "tools/grade/lib/grade.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/source.h"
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

static uint64_t key_of_text(const struct row *row)
{
    return row->checksum;
}

static uint64_t key_of_code(const struct row *row)
{
    const char *code = row->grade->fingerprint.code;
    return *code ? hash_bytes(HASH_START, code, strlen(code)) : row->checksum;
}

/* The caller frees it. */
static struct alike *find_twins(const struct row *rows, size_t count,
                                uint64_t (*key_of)(const struct row *))
{
    uint64_t *keys = new_array(count, sizeof *keys);
    for (size_t i = 0; i < count; i++)
        keys[i] = key_of(&rows[i]);
    struct alike *alike = find_alike(keys, count);
    free(keys);
    return alike;
}

/* The members of a group are no twins. */
static size_t twin_count(const struct row *row, const struct alike *alike)
{
    return alike->count - smaller(alike->count, row->submission->people_count);
}

static const char *twins_of(size_t index, const struct row *rows, const struct alike *alike)
{
    struct texts twins = {0};
    for (size_t i = alike[index].first; i != SIZE_MAX && twins.count < TWINS_NAMED;
         i = alike[i].next)
        if (rows[i].submission != rows[index].submission)
            texts_add(&twins, rows[i].person->label);
    const size_t count = twin_count(&rows[index], &alike[index]);
    const char *text = texts_join(&twins, "; ", SIZE_MAX);
    if (count > TWINS_NAMED)
        EXTEND(text, "; and %zu more", count - TWINS_NAMED);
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
    struct alike *same_text = find_twins(rows, count, key_of_text),
                 *same_code = find_twins(rows, count, key_of_code);
    for (size_t i = 0; i < count; i++) {
        const struct row *row = &rows[i];
        const char *twins = twins_of(i, rows, same_text),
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
            text_cell(twins_of(i, rows, same_code)),
        };
        fprintf(
            out, "%s\n",
            texts_join(&(struct texts){.items = cells, .count = COUNT_OF(cells)}, ",", SIZE_MAX));
        json_free(entry.result);
    }
    free(same_text);
    free(same_code);
}

static void suggest_layouts(FILE *out, const struct row *rows, size_t count, enum layout layout)
{
    size_t unsure = 0, settled = 0;
    for (const struct row *row = rows; row < rows + count; row++) {
        unsure += row->submission->may_be_several;
        settled += row->submission->may_be_several && row->submission->has_no_other_doubt;
    }
    if (!unsure)
        return;
    fprintf(out, "In %zu of the rows, nothing proves that the allocator files are one person's.\n",
            unsure);
    if (settled)
        fprintf(out, "  If they are, add LAYOUT=%s. That settles %zu, and grades nothing again.\n",
                layout_name(layout), settled);
    fputs("  If each file is another person's, add LAYOUT=files.\n", out);
}

void print_closing_lines(FILE *out, const struct row *rows, size_t count, enum layout layout)
{
    size_t to_check = 0, with_twins = 0, with_solution = 0;
    struct alike *same_code = find_twins(rows, count, key_of_code);
    for (size_t i = 0; i < count; i++) {
        to_check += status_of(&rows[i]) == STATUS_CHECK;
        with_twins += twin_count(&rows[i], &same_code[i]) > 0;
        with_solution += *rows[i].grade->fingerprint.solution != '\0';
    }
    free(same_code);
    if (with_twins || with_solution)
        fprintf(out,
                "%zu with the same code as someone else, and %zu with a bundled solution. That "
                "changes no score: see the same_code and bundled_solution columns.\n",
                with_twins, with_solution);
    suggest_layouts(out, rows, count, layout);
    fprintf(out, "%zu graded. %zu to check%s.\n", count - to_check, to_check,
            to_check ? ": see the status and reason columns" : "");
}
