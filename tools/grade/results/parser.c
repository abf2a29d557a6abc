/* parser.c - Reads JSON into a tree. */
#include "tools/grade/results/results.h"

#define MAX_DEPTH 32

char *read_stream(FILE *in)
{
    char *text = NULL;
    size_t length = 0, capacity = 0;
    do {
        text = with_room(text, capacity, &capacity, 1);
        length += fread(text + length, 1, capacity - length, in);
    } while (length == capacity);
    text[length] = '\0';
    return text;
}

char *read_file(const char *path)
{
    FILE *in = fopen(path, "rb");
    if (!in)
        return NULL;
    char *text = read_stream(in);
    fclose(in);
    return text;
}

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

/* From just after the opening quote. */
static char *parse_string(const char **at)
{
    char *text = NULL;
    size_t length = 0, capacity = 0;
    for (;;) {
        text = with_room(text, length + 4, &capacity, 1);
        uint32_t c = utf8_next(at);
        if (c == '"') {
            text[length] = '\0';
            return text;
        }
        if (c < ' ' || (c == '\\' && (c = parse_escape(at)) == 0)) {
            free(text);
            return NULL;
        }
        length += utf8_put(text + length, c);
    }
}

static bool parse_value(const char **at, struct json *value, size_t depth);

static bool parse_items(const char **at, struct json *holder, char closer, size_t depth)
{
    if (take(at, closer))
        return true;
    struct json **end = &holder->first;
    do {
        struct json *item = *end = xcalloc(1, sizeof *item);
        end = &item->next;
        if (holder->type == JSON_OBJECT) {
            item->key = take(at, '"') ? parse_string(at) : NULL;
            if (!item->key || !take(at, ':'))
                return false;
        }
        if (depth == MAX_DEPTH || !parse_value(at, item, depth + 1))
            return false;
    } while (take(at, ','));
    return take(at, closer);
}

static bool parse_value(const char **at, struct json *value, size_t depth)
{
    value->type = take(at, '{')   ? JSON_OBJECT
                  : take(at, '[') ? JSON_ARRAY
                  : take(at, '"') ? JSON_STRING
                                  : JSON_WORD;
    if (value->type == JSON_STRING)
        return (value->text = parse_string(at)) != NULL;
    if (value->type != JSON_WORD)
        return parse_items(at, value, value->type == JSON_OBJECT ? '}' : ']', depth);
    const size_t length = strspn(*at, "0123456789+-.Eaeflnrstu");
    value->text = format_text("%.*s", (int)length, *at);
    *at += length;
    if (strcmp(value->text, "null") == 0)
        value->type = JSON_NULL;
    return length > 0;
}

struct json *json_parse(char *text)
{
    struct json *value = xcalloc(1, sizeof *value);
    const char *at = text;
    if (!text || !parse_value(&at, value, 0) || !take(&at, '\0')) {
        json_destroy(value);
        value = NULL;
    }
    free(text);
    return value;
}

void json_destroy(struct json *value)
{
    for (struct json *next; value; value = next) {
        next = value->next;
        json_destroy(value->first);
        free(value->key);
        free(value->text);
        free(value);
    }
}

const struct json *json_member(const struct json *object, const char *key)
{
    const struct json *member = object && object->type == JSON_OBJECT ? object->first : NULL;
    while (member && strcmp(member->key, key) != 0)
        member = member->next;
    return member;
}

const struct json *json_first(const struct json *object, const char *key)
{
    const struct json *member = json_member(object, key);
    return member ? member->first : NULL;
}

const char *json_text(const struct json *object, const char *key)
{
    const struct json *member = json_member(object, key);
    return member && member->text && member->type != JSON_NULL ? member->text : "";
}

double json_number(const struct json *object, const char *key)
{
    const char *text = json_text(object, key);
    return *text ? strtod(text, NULL) : NAN;
}

bool json_is_true(const struct json *object, const char *key)
{
    return strcmp(json_text(object, key), "true") == 0;
}
