/*
 * gradebook.h - What people read of the grades: a line for each person, the feedback, and the CSV.
 */
#ifndef GRADEBOOK_H
#define GRADEBOOK_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "driver/base/outfile.h"
#include "tools/grade/lib/grade.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/submission.h"

enum status { STATUS_GRADED, STATUS_CHECK };

/* A person's row. The members of a group share the submission and the grade. */
struct row {
    const struct person *person;
    const struct submission *submission;
    const struct grade *grade;
    uint64_t checksum; /* of the file's text; 0 if there is none */
};

extern const struct file_kind sheet_kind, feedback_kind;

enum status status_of(const struct row *row);

/* It opens with the score and its reason. */
const char *feedback_text(const struct submission *submission, const struct grade *grade);

void print_row(FILE *out, const struct row *row, size_t number, size_t count);
void write_grades_csv(FILE *out, const struct row *rows, size_t count);

/* How many have copies, how many must be checked, and which LAYOUT= would settle some of those. */
void print_closing_lines(FILE *out, const struct row *rows, size_t count, enum layout layout);

#endif
