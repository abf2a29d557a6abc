/* roster.h - Sorts the files of a class, as a platform exports them, by person. */
#ifndef ROSTER_H
#define ROSTER_H

#include "driver/base/text.h"

struct roster_summary {
    const char *problem; /* why the export cannot be read, or NULL */
    const char *layout;  /* the platform's name */
    struct texts strays; /* files that belong to no student */
};

/*
 * `source` is a folder or an archive. Makes a numbered row in `rows` for each person, with the
 * files of submission_find, and `label`, `late` and `group`. Passes over the two paths in
 * `skipped`.
 */
struct roster_summary roster_write(const char *source, const char *rows,
                                   const char *const *skipped);

#endif
