/* roster.h - Sorts the files of a class, as a platform exports them, by person. */
#ifndef ROSTER_H
#define ROSTER_H

#include <stddef.h>

#include "driver/base/text.h"
#include "tools/grade/lib/item.h"
#include "tools/grade/lib/layout.h"
#include "tools/grade/lib/submission.h"

struct roster {
    const char *problem;  /* why the export cannot be read, or NULL */
    const char *odd_name; /* a person's name that is neither UTF-8 nor in the charset, or NULL */
    enum layout layout;
    struct submission *submissions;
    size_t count;
    size_t file_count, people_count; /* a folder or an archive counts as one file */
    struct texts strays;             /* files that belong to no student */
};

/*
 * `source` is a folder, an archive or one C file. With LAYOUT_COUNT the layout is guessed. The
 * paths in `skipped` are no one's.
 */
struct roster roster_read(const char *source, enum layout layout, struct search *search,
                          const struct texts *skipped);
void roster_free(struct roster *roster);

/* For a grader on a platform, which gets the files of one person. */
struct submission single_submission(const char *path, struct search *search);

#endif
