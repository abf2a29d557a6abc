/*
 * attempt.h - Builds one allocator, checks the rules, and runs the traces. It must run in a
 * grader's folder.
 */
#ifndef ATTEMPT_H
#define ATTEMPT_H

#include <stdbool.h>

/* The files that package.sh gives a grader. Neither is C that a student's file could include. */
#define GOOD_ALLOCATOR "reference/good.c.gz"
#define STARTERS "reference/starters"

enum failure {
    FAILURE_NONE,
    FAILURE_BUILD,
    FAILURE_RULE,
    FAILURE_DRIVER, /* it ended with no result */
    FAILURE_TRACE,
    FAILURE_LOW_SCORE, /* every trace is valid, but the course records 0 */
    FAILURE_GRADER,    /* certainly no fault of the allocator's */
};

/* A text that does not apply is "". */
struct attempt {
    enum failure failure;
    const char *reason;       /* for a failure or a deduction, on one line */
    const char *doubt;        /* what the allocator did that makes its score unsure */
    const char *json;         /* the driver's */
    const char *autolab_line; /* the same */
    const char *report;       /* for the student, in ASCII */
    double score;             /* as the course records it, if the rules are kept; NAN with no run */
};

struct grader {
    const char *work;  /* a folder that only this process uses */
    double deadline;   /* by clock_seconds, when the platform stops waiting; or INFINITY */
    bool measures_all; /* run the traces even if a rule is broken, where that is safe */
    bool
        is_rehearsal; /* for another machine, which may have room for a trace that this one skips */
};

struct attempt attempt_file(const struct grader *grader, const char *path);

/* What fingerprint.sh prints of the file. */
struct fingerprint {
    const char *code; /* the same if the compiler makes the same of it; "" if it does not compile */
    const char *solution; /* the bundled solution that it is a copy of, or "" */
};

struct fingerprint fingerprint_file(const struct grader *grader, const char *path);

#endif
