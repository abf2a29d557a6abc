/*
 * submission.h - What one person or group handed in, and the choice of the file to grade. Each
 * distinct allocator is graded, or is replaced by a later attempt, or else there is a doubt. So
 * there is if it has several allocator files, and it is not certain that they are one person's.
 */
#ifndef SUBMISSION_H
#define SUBMISSION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/text.h"
#include "tools/grade/lib/layout.h"

struct person {
    const char *label; /* for the `student` column */
    const char *name, *id;
};

/* A text that does not apply is "". */
struct submission {
    const char *group;     /* its name in the export */
    struct person *people; /* more than one for a group; the roster frees them */
    size_t people_count;
    bool is_late;

    const char *path, *file;   /* the allocator to grade, and its name for a reader */
    uint64_t code;             /* of its outline */
    bool is_beside_starter;    /* an untouched starter was passed over */
    struct texts paths, files; /* the same for every candidate, the chosen one first */

    const char *problem; /* why there is nothing to grade */
    const char *doubt;   /* why a person must look at the choice */
    const char *note;
    bool may_be_several; /* people */
    bool has_no_other_doubt;
};

/* From all the pieces of one person. It leaves `people` empty. */
struct submission submission_of(const struct piece *pieces, size_t count);

#endif
