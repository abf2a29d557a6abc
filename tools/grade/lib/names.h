/* names.h - Reads the names of students' files. */
#ifndef NAMES_H
#define NAMES_H

#include <regex.h>
#include <stdbool.h>

#include "driver/base/text.h"

#define MAX_GROUPS 8

/*
 * Matches an extended regular expression, ignoring case. `pattern` must be a constant, because it
 * is compiled only once. `groups` may be NULL.
 */
bool name_matches(const char *name, const char *pattern, regmatch_t groups[MAX_GROUPS]);

/* What a group matched. */
char *group_text(const char *name, regmatch_t group);

bool is_utf8(const char *text);

/* The name in UTF-8, on one line. If it is not UTF-8, its odd bytes are written as %XX. */
const char *readable_name(const char *name);

/* The name in UTF-8. It stays as it is if it is UTF-8 already, or is not valid in `charset`. */
const char *converted_name(const char *name, const char *charset);

/* Adds a folder's names in order, without what editors, git and macOS leave there. */
bool list_names(const char *folder, struct texts *names);

#endif
