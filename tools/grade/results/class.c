#include "class.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "columns.h"
#include "csv.h"
#include "driver/base/text.h"

/* Without it, Excel reads UTF-8 as the machine's own code page. */
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

#define TWINS_NAMED 10
#define PROGRESS_COLUMNS 200

/* Whole points, as the platforms record them. */
static double recorded_score(const struct entry *student)
{
    return rint(fmax(json_number(student->result, "graded_score"), 0));
}

static char *reason_of(const struct entry *student)
{
    const double deduction = json_number(student->result, "deduction");
    if (!student->result)
        return format_text("%s", student->problem);
    if (*student->kind)
        return format_text("%s: %s", student->kind, student->reason);
    if (deduction > 0)
        return format_text("%.0f points off for global variables", deduction);
    if (recorded_score(student) == 0)
        return format_text("every trace is valid, but space and speed earn %.0f points, which the "
                           "course records as 0",
                           fmax(json_number(student->result, "score"), 0));
    return format_text("%s", "");
}

/* The other students who handed in the same file. */
static void write_twins_cell(FILE *out, const struct entries *students, const struct entry *student)
{
    char names[4096] = "";
    size_t count = 0;
    for (const struct entry *other = students->all; other < students->all + students->count;
         other++)
        if (other != student && *student->checksum &&
            strcmp(student->checksum, other->checksum) == 0 && count++ < TWINS_NAMED)
            append_text(names, sizeof names, "%s%s", *names ? "; " : "identical to ", other->label);
    if (count > TWINS_NAMED)
        append_text(names, sizeof names, "; and %zu more", count - TWINS_NAMED);
    write_text_cell(out, ",", names);
}

void write_class_csv(FILE *out, const struct entries *students)
{
    fputs(BYTE_ORDER_MARK "student,score,reason,file,valid_traces,traces,mean_util,kops,identical,"
                          "bundled_solution,note\n",
          out);
    for (size_t i = 0; i < students->count; i++) {
        const struct entry *student = &students->all[i];
        char *reason = reason_of(student);
        char *copied = format_text(
            "%s%s", *student->solution ? "copy of the bundled solution " : "", student->solution);
        write_text_cell(out, "", student->label);
        write_number_cell(out, recorded_score(student), 0);
        write_text_cell(out, ",", reason);
        write_text_cell(out, ",", student->file);
        fprintf(out, ",%zu,%zu", student->valid_count, student->trace_count);
        write_number_cell(out, json_number(student->result, "util"), 6);
        write_number_cell(out, json_number(student->result, "kops"), 1);
        write_twins_cell(out, students, student);
        write_text_cell(out, ",", copied);
        write_text_cell(out, ",", student->note);
        fputc('\n', out);
        free(copied);
        free(reason);
    }
}

void print_last_student(const struct entries *students, const char *total)
{
    const struct entry *student = &students->all[students->count - 1];
    char *reason = reason_of(student);
    char *line = format_text(
        "[%zu/%s] %s: %.0f%s%s%s%s%s%s", students->count, total, student->label,
        recorded_score(student), *student->solution ? "  A copy of the bundled " : "",
        student->solution, *reason ? "  " : "", reason, *student->note ? "  " : "", student->note);
    char *shown = text_head(line, PROGRESS_COLUMNS);
    puts(shown);
    free(shown);
    free(line);
    free(reason);
}
