/* files.h - Looks at files and folders, and reads them. */
#ifndef FILES_H
#define FILES_H

#include <stdbool.h>
#include <stdio.h>

#include "driver/base/text.h"

/* The last part of a path. */
const char *file_name(const char *path);

/* The folder that a path is in. */
const char *folder_of(const char *path);

bool is_folder(const char *path);
bool is_same_file(const char *a, const char *b);

/* The same, for files that need not be there yet. */
bool is_same_path(const char *a, const char *b);

/* These are false if a file cannot be read. */
bool has_same_content(const char *a, const char *b);
bool file_starts_with(const char *path, const char *start); /* after any byte-order mark */

/* Adds the names in a folder, in order. Returns false, with errno set, if it cannot be read. */
bool list_folder(const char *folder, struct texts *names);

/*
 * Returns a whole file with a zero after it, which the caller frees, or NULL if it cannot be read.
 * `size` may be NULL.
 */
char *read_file(const char *path, size_t *size);
char *read_stream(FILE *in, size_t *size);

/* TMPDIR, or else /tmp. */
const char *temporary_folder(void);

/* Like tmpfile, but in that folder, which a confined process can reach. */
FILE *temporary_file(void);

#endif
