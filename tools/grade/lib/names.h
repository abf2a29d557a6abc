/* names.h - Reads the names of students' files. */
#ifndef NAMES_H
#define NAMES_H

#include <regex.h>
#include <stdbool.h>

#include "driver/base/text.h"

#define MAX_GROUPS 8

/* Matches an extended regular expression, ignoring case. `groups` may be NULL. */
bool name_matches(const char *name, const char *pattern, regmatch_t groups[MAX_GROUPS]);

/* What a group matched. */
char *group_text(const char *name, regmatch_t group);

bool is_utf8(const char *text);

/* The name in UTF-8, on one line. Bytes that fit no code page are written as %XX. */
const char *readable_name(const char *name);

/*
 * The same where code_page_of has seen more names. The second gives a string that the caller frees.
 */
const char *readable_name_in(const char *name, const char *code_page);
char *readable_name_copy(const char *name, const char *code_page);

/* The names in a folder, in order, without what editors, git and macOS leave there. */
struct texts names_in(const char *folder);

#endif
