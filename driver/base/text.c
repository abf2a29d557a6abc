/* text.c - Building strings, and measuring UTF-8. */
#include "driver/base/base.h"

char *format_text(const char *format, ...)
{
    char *text;
    va_list args;
    va_start(args, format);
    const int length = vasprintf(&text, format, args);
    va_end(args);
    return or_die(length < 0 ? NULL : text);
}

void append_text(char *buffer, size_t size, const char *format, ...)
{
    const size_t used = strlen(buffer);
    va_list args;
    va_start(args, format);
    vsnprintf(buffer + used, size - used, format, args);
    va_end(args);
}

char *shell_word(const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./_";
    if (*word && !word[strspn(word, plain)])
        return format_text("%s", word);
    char *quoted = xcalloc(4 * strlen(word) + 3, 1), *end = quoted;
    for (*end++ = '\''; *word; word++) {
        if (*word == '\'')
            end = stpcpy(end, "'\\'");
        *end++ = *word;
    }
    *end = '\'';
    return quoted;
}

void texts_add(struct texts *texts, char *text)
{
    if (!text)
        return;
    texts->items = with_room(texts->items, texts->count, &texts->capacity, sizeof text);
    texts->items[texts->count++] = text;
}

void texts_destroy(struct texts *texts)
{
    for (size_t i = 0; i < texts->count; i++)
        free(texts->items[i]);
    free(texts->items);
    *texts = (struct texts){0};
}

const char *file_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Without a mark, UTF-16 shows in the zero half of its first, ASCII, character. */
enum encoding encoding_of(const unsigned char start[2])
{
    if ((start[0] == 0xff && start[1] == 0xfe) || (start[0] && !start[1]))
        return UTF16_LITTLE;
    return (start[0] == 0xfe && start[1] == 0xff) || (!start[0] && start[1]) ? UTF16_BIG : UTF8;
}

uint32_t utf8_next(const char **text)
{
    static const uint32_t lowest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (*bytes < 0xc0 || *bytes > 0xf7)
        return *bytes < 0x80 ? *bytes : NOT_A_CHARACTER;
    const size_t length = *bytes < 0xe0 ? 2 : *bytes < 0xf0 ? 3 : 4;
    uint32_t c = *bytes & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return NOT_A_CHARACTER;
        c = c << 6 | (bytes[i] & 0x3fU);
    }
    const bool is_surrogate = c >= 0xd800 && c <= 0xdfff;
    if (c < lowest[length] || c > 0x10ffff || is_surrogate)
        return NOT_A_CHARACTER;
    *text += length - 1;
    return c;
}

size_t utf8_put(char *bytes, uint32_t character)
{
    static const uint32_t first_byte[] = {[1] = 0, [2] = 0xc0, [3] = 0xe0, [4] = 0xf0};
    const size_t length = character < 0x80      ? 1
                          : character < 0x800   ? 2
                          : character < 0x10000 ? 3
                                                : 4;
    for (size_t i = length - 1; i > 0; i--, character >>= 6)
        bytes[i] = (char)(0x80 | (character & 0x3f));
    bytes[0] = (char)(first_byte[length] | character);
    return length;
}
