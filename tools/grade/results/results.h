/* results.h - Reads the driver's results for many allocators, and makes tables of them. */
#ifndef RESULTS_H
#define RESULTS_H

#include "driver/base/base.h"

/* ---- parser.c ---- */

enum json_type { JSON_NULL, JSON_WORD, JSON_STRING, JSON_ARRAY, JSON_OBJECT };

/* A word is a number, true or false. */
struct json {
    enum json_type type;
    char *key;  /* in the object that holds this */
    char *text; /* of a word or a string */
    struct json *first, *next;
};

/* The rest of a stream, as a new string. */
char *read_stream(FILE *in);

/* The same for a file, or NULL if it is not there. */
char *read_file(const char *path);

/* Takes `text` over. Returns NULL if that is NULL, or is not one whole value. */
struct json *json_parse(char *text);
void json_destroy(struct json *value);

/* These take NULL for `object`, and give NULL, "", NAN or false for what is not there. */
const struct json *json_member(const struct json *object, const char *key);
const struct json *json_first(const struct json *object, const char *key);
const char *json_text(const struct json *object, const char *key);
double json_number(const struct json *object, const char *key);
bool json_is_true(const struct json *object, const char *key);

/* ---- entry.c ---- */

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

/* ---- columns.c ---- */

size_t text_columns(const char *text);

/* A new string with the first `columns` of `text`. What cannot be shown becomes '?'. */
char *text_head(const char *text, size_t columns);

/* The end of `text` that fits in `columns`. */
const char *text_tail(const char *text, size_t columns);

/* ---- csv.c ---- */

/* Each writes a separator, and then the cell. A number that is NAN leaves it empty. */
void write_text_cell(FILE *out, const char *separator, const char *text);
void write_number_cell(FILE *out, double value, int decimals);

/* For `make compare`. */
void write_ranking_csv(FILE *out, const struct entries *ranked);

/* ---- ranking.c ---- */

void print_ranking(const struct entries *ranked, size_t width);

/* ---- class.c ---- */

void write_class_csv(FILE *out, const struct entries *students);

void print_student(const struct entry *student, const char *total);
void print_class_summary(const struct entries *students);

/* ---- gradescope.c ---- */

/* `result` is the driver's JSON, or NULL if no trace was run. */
void print_gradescope(const struct json *result, const char *feedback);

#endif
