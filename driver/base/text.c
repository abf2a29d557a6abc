/* text.c - Makes strings and lists of them. */
#include "driver/base/text.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/controls.h"
#include "driver/base/util.h"

struct arena message_arena;

char *format_text(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, args) + 1;
    va_end(args);
    char *text = arena_allocate(&message_arena, size);
    va_start(args, format);
    vsnprintf(text, size, format, args);
    va_end(args);
    return text;
}

bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

const char *printable(const char *text)
{
    char *clean = format_text("%s", text);
    replace_controls(clean, "");
    return clean;
}

const char *printable_lines(const char *text)
{
    char *clean = format_text("%s", text);
    replace_controls(clean, "\n\t");
    return clean;
}

const char *shell_word(const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./_";
    if (*word && !word[strspn(word, plain)])
        return word;
    char *quoted = arena_allocate(&message_arena, 4 * strlen(word) + 3), *end = quoted;
    for (*end++ = '\''; *word; word++) {
        if (*word == '\'')
            end = stpcpy(end, "'\\'");
        *end++ = *word;
    }
    *end = '\'';
    return quoted;
}

void texts_add(struct texts *texts, const char *text)
{
    if (!text)
        return;
    if (texts->count == texts->capacity) {
        texts->capacity = 2 * texts->capacity + 4;
        const char **items = arena_allocate(&message_arena, texts->capacity * sizeof *items);
        for (size_t i = 0; i < texts->count; i++)
            items[i] = texts->items[i];
        texts->items = items;
    }
    texts->items[texts->count++] = text;
}

char *texts_join(const struct texts *texts, const char *separator, size_t most)
{
    size_t size = 1;
    for (size_t i = 0; i < texts->count; i++)
        size += strlen(separator) + strlen(texts->items[i]);
    char *joined = arena_allocate(&message_arena, size), *end = joined;
    for (size_t i = 0; i < smaller(texts->count, most); i++)
        end = stpcpy(stpcpy(end, i ? separator : ""), texts->items[i]);
    return joined;
}

struct texts wrap_text(const char *text, size_t columns)
{
    struct texts lines = {0};
    while (*text) {
        size_t length = smaller(strlen(text), columns);
        while (length > 1 && text[length] && text[length] != ' ')
            length--;
        length += strcspn(text + length, " ");
        texts_add(&lines, format_text("%.*s", (int)length, text));
        text += length + (text[length] == ' ');
    }
    return lines;
}
