/* entry.h - Reads what a script found out about each of many allocators. */
#ifndef ENTRY_H
#define ENTRY_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/json_parser.h"
#include "tools/grade/lib/rounds.h"

/*
 * The script leaves it in the numbered folders 1, 2, 3... of one folder: the driver's result.json,
 * a file such as round-2.json for each later round, and a small file for each text below, if that
 * is not "".
 */
struct entry {
    size_t number;
    const char *label, *file, *flags;
    const char *problem; /* why there is no result */
    struct json *result; /* or NULL */

    const struct json *traces;
    size_t valid_count;
    const char *kind, *reason; /* of the first failed trace, or "" */
    bool needed_ilp32;         /* it passed only with 4-byte pointers */

    struct standing standing;
    size_t rank; /* from 1 */
};

struct entries {
    struct entry *all;
    size_t count;
    const struct json *traces; /* of some entry that has a result */
};

/* Fills in the last fields from `result`. */
void entry_sum_up(struct entry *entry);

/* Reads up to the first folder that has no `label`. */
struct entries entries_read(const char *folder);
void entries_free(struct entries *entries);

#endif
