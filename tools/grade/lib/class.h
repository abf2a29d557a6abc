/*
 * class.h - Grades every person in an export, for `make grade`. It must run in a grader's folder.
 */
#ifndef CLASS_H
#define CLASS_H

#include <stdbool.h>
#include <stddef.h>

#include "tools/grade/lib/layout.h"

struct class_settings {
    const char *source;                     /* a folder, an archive or one C file */
    const char *charset;                    /* of its names that are not UTF-8, or "" */
    const char *csv, *feedback;             /* "" for none */
    const char *csv_shown, *feedback_shown; /* as the user typed them */
    const char *work;                       /* an empty folder */
    const char *kept;   /* a folder of the grades of earlier runs with this grader */
    enum layout layout; /* LAYOUT_COUNT to guess it */
    size_t jobs;
};

/* Returns false if it was stopped. The CSV is then as it was. */
bool grade_class(const struct class_settings *settings);

#endif
