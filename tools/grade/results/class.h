/* class.h - The rows of `make grade`: one for each student. */
#ifndef CLASS_H
#define CLASS_H

#include "entry.h"

void write_class_csv(FILE *out, const struct entries *students);

void print_student(const struct entry *student, const char *total);
void print_class_summary(const struct entries *students);

#endif
