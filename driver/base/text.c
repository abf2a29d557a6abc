/* text.c - Makes strings and lists of them. */
#include "driver/base/base.h"

void die(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fflush(NULL);
    vfprintf(stderr, format, args);
    va_end(args);
    fputc('\n', stderr);
    exit(STATUS_BAD_CALL);
}

char *format_text(const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const size_t size = (size_t)vsnprintf(NULL, 0, format, args) + 1;
    va_end(args);
    char *text = new_array(size, 1);
    va_start(args, format);
    vsnprintf(text, size, format, args);
    va_end(args);
    return text;
}

const char *shell_word(const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./_";
    if (*word && !word[strspn(word, plain)])
        return word;
    char *quoted = new_array(4 * strlen(word) + 3, 1), *end = quoted;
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
    if (text)
        APPEND(texts->items, texts->count, text);
}

char *texts_join(const struct texts *texts, const char *separator, size_t most)
{
    size_t size = 1;
    FOR_EACH (item, texts->items, texts->count)
        size += strlen(separator) + strlen(*item);
    char *joined = new_array(size, 1), *end = joined;
    for (size_t i = 0; i < smaller(texts->count, most); i++)
        end = stpcpy(stpcpy(end, i ? separator : ""), texts->items[i]);
    return joined;
}
