/* json_parser.h - Reads JSON into a tree. */
#ifndef JSON_PARSER_H
#define JSON_PARSER_H

#include <stdbool.h>
#include <stddef.h>

struct json {
    const char *key;    /* in the object that holds this */
    const char *text;   /* of a string, a number, true or false; else NULL */
    struct json *items; /* of an array or an object */
    size_t count;
};

/* Returns NULL if `text` is NULL, or is not one whole value. */
struct json *json_parse(const char *text);

/* The same for a file. NULL if it cannot be read. */
struct json *json_read(const char *path);

/* Does nothing with NULL. The strings stay, in the message arena. */
void json_free(struct json *value);

/* These take NULL for `object`. What is not there is an empty value, "", NAN or false. */
const struct json *json_member(const struct json *object, const char *key);
const char *json_text(const struct json *object, const char *key);
double json_number(const struct json *object, const char *key);
bool json_is_true(const struct json *object, const char *key);

#endif
