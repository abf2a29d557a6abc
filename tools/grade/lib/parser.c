/* parser.c - Reads JSON into a tree. */
#include "tools/grade/lib/results.h"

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

/* From just after the opening quote. */
static const char *parse_string(const char **at)
{
    char *text = NULL;
    for (size_t length = 0;;) {
        text = with_room(text, length + 4, 1);
        text[length] = '\0';
        uint32_t c = utf8_next(at);
        if (c == '"')
            return text;
        if (c < ' ' || (c == '\\' && (c = parse_escape(at)) == 0))
            return NULL;
        length += utf8_put(text + length, c);
    }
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
        if ((is_object && !(item.key && take(at, ':'))) || !parse_value(at, &item, depth + 1))
            return false;
        APPEND(value->items, value->count, item);
    }
    return true;
}

const struct json *json_parse(const char *text)
{
    struct json *value = new_array(1, sizeof *value);
    return text && parse_value(&text, value, 0) && take(&text, '\0') ? value : NULL;
}

const struct json *json_member(const struct json *object, const char *key)
{
    static const struct json nothing;
    FOR_EACH (member, object ? object->items : NULL, object->count)
        if (member->key && strcmp(member->key, key) == 0)
            return member;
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
