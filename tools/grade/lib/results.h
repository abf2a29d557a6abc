/* results.h - Reads the driver's results for many allocators, and makes tables of them. */
#ifndef RESULTS_H
#define RESULTS_H

#include "driver/base/base.h"

/* ---- parser.c ---- */

struct json {
    const char *key;    /* in the object that holds this */
    const char *text;   /* of a string, a number, true or false; else NULL */
    struct json *items; /* of an array or an object */
    size_t count;
};

/* Returns NULL if `text` is NULL, or is not one whole value. */
const struct json *json_parse(const char *text);

/* These take NULL for `object`. What is not there is an empty value, "", NAN or false. */
const struct json *json_member(const struct json *object, const char *key);
const char *json_text(const struct json *object, const char *key);
double json_number(const struct json *object, const char *key);
bool json_is_true(const struct json *object, const char *key);

/* ---- entry.c ---- */

/*
 * What a script found out about one allocator. It leaves that in the numbered folders 1, 2, 3... of
 * one folder: the driver's result.json, and a small file for each text below, if it is not "".
 */
struct entry {
    size_t number;
    const char *label, *file, *flags, *note;
    const char *checksum, *solution; /* of its source; the bundled solution that it is a copy of */
    const char *problem, *zero; /* why there is no result: ours to look into, or the student's */
    const char *doubt, *late, *group;
    const struct json *result; /* or NULL */

    const struct json *traces;
    size_t valid_count;
    const char *kind, *reason; /* of the first failed trace, or "" */
    bool was_narrowed;         /* it passed only with 4-byte pointers */
};

struct entries {
    struct entry *all;
    size_t count;
    const struct json *traces; /* of some entry that has a result */
};

/* Its label is "" if there is no such folder. */
struct entry entry_read(const char *folder, size_t number);

/* Reads up to the first folder that has no `label`. */
struct entries entries_read(const char *folder);

/* ---- cells.c: text for a terminal or a spreadsheet ---- */

size_t text_columns(const char *text);

/* As much of the start or the end of `text` as fits. In the first, what cannot be shown is '?'. */
const char *text_head(const char *text, size_t columns);
const char *text_tail(const char *text, size_t columns);

/* "" for NAN. */
const char *number_cell(double value, int decimals);

/* In quotes, and never a formula. */
const char *text_cell(const char *text);

/* Does nothing if `path` is "". */
void save_csv(const char *path, void (*writer)(FILE *, const struct entries *),
              const struct entries *entries);

/* ---- ranking.c ---- */

/* Sorts them, and prints the table of `make compare`. */
void rank_entries(struct entries *entries, size_t width);
void write_ranking_csv(FILE *out, const struct entries *ranked);

#endif
