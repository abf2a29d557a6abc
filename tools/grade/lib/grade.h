/*
 * grade.h - The grade of one file. A failure counts only if it is proved: a known good allocator
 * then passes, and the file fails again. Else the fault may be ours, and there is a doubt.
 */
#ifndef GRADE_H
#define GRADE_H

#include <stdbool.h>

#include "tools/grade/lib/attempt.h"

/* A text that does not apply is "". */
struct grade {
    double score;    /* in whole points; NAN if there is none */
    double measured; /* the same, but for a broken rule */
    const char *reason, *doubt;
    bool is_final; /* Another run would give the same, so it can be kept. */
    const char *json, *autolab_line, *report; /* of the attempt that gave the score */
    struct fingerprint fingerprint;
};

/* attempt_file, or what a test puts in its place. */
typedef struct attempt attempt_function(const struct grader *grader, const char *path);

struct grade grade_file(const struct grader *grader, const char *path, attempt_function *attempt);

/* For where there is nothing to grade, or the grader cannot work. */
struct grade no_grade(const char *doubt);

/* Stops the program, and says why, unless the known good allocator passes. */
void prove_grader(const struct grader *grader);

/* As one JSON file, whole or not at all. Each returns false if that does not work. */
bool grade_save(const struct grade *grade, const char *path);
bool grade_load(struct grade *grade, const char *path);

#endif
