/* parser.h - Reads JSON into a tree. */
#ifndef PARSER_H
#define PARSER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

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

#endif
