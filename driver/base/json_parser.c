/* json_parser.c - Reads JSON into a tree. */
#include "driver/base/json_parser.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"

#define MAX_DEPTH 32

/* Passes over blanks, and then over `c` if that is next. */
static bool take(const char **at, char c)
{
    *at += strspn(*at, " \t\r\n");
    if (**at != c)
        return false;
    *at += c != '\0';
    return true;
}

/* The character that the escape after a backslash stands for, or 0 if it is none. */
static uint32_t parse_escape(const char **at)
{
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = **at ? strchr(letters, *(*at)++) : NULL;
    if (letter)
        return (uint32_t)meanings[letter - letters];
    char digits[5] = "";
    strncat(digits, *at, 4);
    if ((*at)[-1] != 'u' || strspn(digits, "0123456789abcdefABCDEF") != 4)
        return 0;
    *at += 4;
    return (uint32_t)strtoul(digits, NULL, 16);
}

/* The bytes up to the closing quote, or up to the end of the text if there is none. */
static size_t quoted_length(const char *text)
{
    size_t length = 0;
    while (text[length] && text[length] != '"')
        length += text[length] == '\\' && text[length + 1] ? 2 : 1;
    return length;
}

/* From just after the opening quote. A byte that is not UTF-8 becomes a character of 3 bytes. */
static const char *parse_string(const char **at)
{
    char *text = arena_allocate(&message_arena, 3 * quoted_length(*at) + 1);
    for (char *end = text;;) {
        uint32_t c = utf8_next(at);
        if (c == '"')
            return text;
        if (c < ' ')
            return NULL;
        if (c == '\\')
            c = parse_escape(at);
        if (c == 0)
            return NULL;
        end += utf8_put(end, c);
    }
}

static void free_items(struct json *value)
{
    for (size_t i = 0; i < value->count; i++)
        free_items(&value->items[i]);
    free(value->items);
}

static bool parse_value(const char **at, struct json *value, size_t depth)
{
    if (take(at, '"'))
        return (value->text = parse_string(at)) != NULL;
    const bool is_object = take(at, '{');
    if (!is_object && !take(at, '[')) {
        const size_t length = strspn(*at, "0123456789+-.Eaeflnrstu");
        value->text = strncmp(*at, "null", 4) == 0 ? NULL : format_text("%.*s", (int)length, *at);
        *at += length;
        return length > 0;
    }
    while (!take(at, is_object ? '}' : ']')) {
        struct json item = {0};
        if (depth == MAX_DEPTH || (value->count && !take(at, ',')))
            return false;
        item.key = is_object && take(at, '"') ? parse_string(at) : NULL;
        if ((is_object && !(item.key && take(at, ':'))) || !parse_value(at, &item, depth + 1)) {
            free_items(&item);
            return false;
        }
        APPEND(value->items, value->count, item);
    }
    return true;
}

struct json *json_parse(const char *text)
{
    struct json *value = new_array(1, sizeof *value);
    if (text && parse_value(&text, value, 0) && take(&text, '\0'))
        return value;
    json_free(value);
    return NULL;
}

struct json *json_read(const char *path)
{
    char *text = read_file(path, NULL);
    struct json *value = json_parse(text);
    free(text);
    return value;
}

void json_free(struct json *value)
{
    if (value)
        free_items(value);
    free(value);
}

const struct json *json_member(const struct json *object, const char *key)
{
    static const struct json nothing;
    if (!object)
        return &nothing;
    for (size_t i = 0; i < object->count; i++) {
        const struct json *member = &object->items[i];
        if (member->key && strcmp(member->key, key) == 0)
            return member;
    }
    return &nothing;
}

const char *json_text(const struct json *object, const char *key)
{
    const char *text = json_member(object, key)->text;
    return text ? text : "";
}

double json_number(const struct json *object, const char *key)
{
    return *json_text(object, key) ? strtod(json_text(object, key), NULL) : NAN;
}

bool json_is_true(const struct json *object, const char *key)
{
    return strcmp(json_text(object, key), "true") == 0;
}
