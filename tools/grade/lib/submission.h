/* submission.h - Finds the allocator among one person's files. */
#ifndef SUBMISSION_H
#define SUBMISSION_H

#include <stddef.h>
#include <stdint.h>

/* A file, folder or archive that a person handed in. */
struct item {
    const char *path;
    const char *name; /* as the person called it, or "" for a folder that the platform made */
    uint64_t order;   /* higher for a later one, or 0 if the platform does not say */
};

/*
 * Unpacks archives inside the folder `row`, and leaves these files there (see entry.h):
 *
 *     mm.c, file   the allocator as UTF-8, and its name; or else `problem`, which says why not
 *     note, doubt  other files that look like the allocator; why a person should look
 *     candidates   a line for each such file, the chosen one first: its name, a tab, its path
 */
void submission_find(const struct item *items, size_t count, const char *row);

/* Writes one of the small files of a row. */
void write_part(const char *row, const char *name, const char *text);

#endif
