/* class.h - The rows of `make grade`: one for each student. */
#ifndef CLASS_H
#define CLASS_H

#include "entry.h"

void write_class_csv(FILE *out, const struct entries *students);

/* One line of progress, for the last of `students`. */
void print_last_student(const struct entries *students, const char *total);

#endif
