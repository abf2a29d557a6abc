/*
 * entry.h - What a script found out about each of many allocators. It leaves that in the numbered
 * folders 1, 2, 3... of one folder: the driver's result.json, and a small file for each text below.
 */
#ifndef ENTRY_H
#define ENTRY_H

#include "parser.h"

struct entry {
    size_t number;
    char *label, *file, *flags, *note; /* "" where there is no such file */
    char *checksum, *solution; /* of its source, and the bundled solution that it is a copy of */
    char *problem, *zero; /* why there is no result: ours to look into, or the student's fault */
    char *doubt, *late, *group;
    struct json *result; /* or NULL */

    size_t valid_count, trace_count;
    const char *kind;  /* of the first failed trace, or "" */
    char *reason;      /* that trace's name, line and message, or "" */
    bool was_narrowed; /* it passed only with 4-byte pointers */
};

struct entries {
    struct entry *all;
    size_t count;
    const struct json *traces; /* the first trace of some entry that has a result */
    size_t trace_count;
};

/* Its label is "" if there is no such folder. */
struct entry entry_read(const char *folder, size_t number);
void entry_destroy(struct entry *entry);

/* Reads up to the first folder that has no `label`. */
struct entries entries_read(const char *folder);

/* The unrounded score decides, then the valid traces, then space, then speed. */
void entries_rank(struct entries *entries);

void entries_destroy(struct entries *entries);

#endif
