/* roster.h - Finds each person's allocator in the files of a class. */
#ifndef ROSTER_H
#define ROSTER_H

#include <regex.h>

#include "driver/base/base.h"

/* ---- names.c ---- */

#define MAX_GROUPS 6

/* Matches an extended regular expression, ignoring case. `groups` may be NULL. */
bool name_matches(const char *name, const char *pattern, regmatch_t groups[MAX_GROUPS]);

/* What a group matched. */
char *group_text(const char *name, regmatch_t group);

/* The name in UTF-8, on one line. Other bytes are read as GBK, or else written as %XX. */
char *readable_name(const char *name);

/* The names in a folder, in order, without what editors, git and macOS leave there. */
struct texts names_in(const char *folder);

/* ---- archive.c ---- */

#define ARCHIVE_NAME "\\.(zip|tar|tgz|tbz2?|txz|gz|bz2|xz|rar|7z)$"

struct archive_limits {
    uint64_t mib, files;
};

/* Returns NULL, or what is wrong, to follow the archive's name in a sentence. */
const char *archive_unpack(const char *path, const char *folder, struct archive_limits limits);

/* ---- submission.c ---- */

/* A file, folder or archive that a person handed in. */
struct item {
    const char *path;
    const char *name; /* as the person called it, or "" for a folder that the platform made */
    uint64_t order;   /* higher for a later one, or 0 if the platform does not say */
};

/*
 * Unpacks archives inside the folder `row`, and leaves these files there (see results.h):
 *
 *     mm.c, file   the allocator as UTF-8, and its name; or else `problem`, which says why not
 *     note, doubt  other files that look like the allocator; why a person should look
 *     candidates   a line for each such file, the chosen one first: its name, a tab, its path
 */
void submission_find(const struct item *items, size_t count, const char *row);

/* Writes one of the small files of a row. */
void write_part(const char *row, const char *name, const char *text);

/* ---- submitters.c ---- */

/* "Name (id)" for each member of the group that handed in the folder `submission`. */
struct texts submitters_of(const char *metadata, const char *submission);

/* ---- roster.c ---- */

/*
 * `source` is a folder or an archive. Makes a numbered row in `rows` for each person, with the
 * files of submission_find, and `label`, `late` and `group`. Prints the layout, and what is no
 * one's. Passes over the two paths in `skipped`.
 */
void roster_write(const char *source, const char *rows, char *const *skipped);

#endif
