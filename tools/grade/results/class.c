/* class.c - The rows of `make grade`: one for each student. */
#include "tools/grade/results/results.h"

/* Without it, Excel reads UTF-8 as the machine's own code page. */
#define BYTE_ORDER_MARK "\xef\xbb\xbf"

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

static char *score_reason(const struct entry *student)
{
    const double deduction = json_number(student->result, "deduction");
    if (!student->result)
        return format_text("%s", *student->zero ? student->zero : student->problem);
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

static char *reason_of(const struct entry *student)
{
    char *reason = score_reason(student);
    char *whole =
        format_text("%s%s%s", student->doubt, *student->doubt && *reason ? " " : "", reason);
    free(reason);
    return whole;
}

/* The students outside the group who handed in the same file. */
static void write_twins_cell(FILE *out, const struct entries *students, const struct entry *student)
{
    char names[4096] = "";
    size_t count = 0;
    for (const struct entry *other = students->all; other < students->all + students->count;
         other++)
        if (strcmp(other->group, student->group) != 0 && *student->checksum &&
            strcmp(student->checksum, other->checksum) == 0 && count++ < TWINS_NAMED)
            append_text(names, sizeof names, "%s%s", *names ? "; " : "identical to ", other->label);
    if (count > TWINS_NAMED)
        append_text(names, sizeof names, "; and %zu more", count - TWINS_NAMED);
    write_text_cell(out, ",", names);
}

void write_class_csv(FILE *out, const struct entries *students)
{
    fputs(BYTE_ORDER_MARK "student,score,reason,file,valid_traces,traces,mean_util,kops,identical,"
                          "bundled_solution,note,status,late\n",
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
        write_text_cell(out, ",", needs_check(student) ? "check" : "graded");
        write_text_cell(out, ",", student->late);
        fputc('\n', out);
        free(copied);
        free(reason);
    }
}

void print_student(const struct entry *student, const char *total)
{
    char *reason = reason_of(student), line[4096] = "";
    append_text(line, sizeof line, "[%zu/%s] %s:", student->number, total, student->label);
    if (!isnan(recorded_score(student)))
        append_text(line, sizeof line, " %.0f", recorded_score(student));
    append_text(line, sizeof line, "%s%s%s%s%s%s%s", needs_check(student) ? " check" : "",
                *student->solution ? "  A copy of the bundled " : "", student->solution,
                *reason ? "  " : "", reason, *student->note ? "  " : "", student->note);
    char *shown = text_head(line, PROGRESS_COLUMNS);
    puts(shown);
    free(shown);
    free(reason);
}

void print_class_summary(const struct entries *students)
{
    size_t to_check = 0;
    for (size_t i = 0; i < students->count; i++)
        to_check += needs_check(&students->all[i]);
    printf("%zu graded. %zu to check%s.\n", students->count - to_check, to_check,
           to_check ? ": see the status and reason columns" : "");
}
