/* unicode.c - Reads and writes UTF-8, and tells it from UTF-16. */
#include "driver/base/unicode.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "driver/base/memory.h"

/*
 * With no byte-order mark, UTF-16 is still known: half of its first character, in ASCII, is zero.
 */
enum encoding encoding_of(int first, int second)
{
    if ((first == 0xff && second == 0xfe) || (first && !second))
        return UTF16_LITTLE;
    return (first == 0xfe && second == 0xff) || (!first && second) ? UTF16_BIG : UTF8;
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

char *to_utf8(const char *text, size_t *size)
{
    const unsigned char *bytes = (const unsigned char *)text;
    const enum encoding encoding = *size < 2 ? UTF8 : encoding_of(bytes[0], bytes[1]);
    char *converted = new_array(*size + 1, 2), *end = converted;
    if (encoding == UTF8)
        return memcpy(converted, text, *size);
    const bool is_big = encoding == UTF16_BIG;
    for (uint32_t at = 0, high = 0; at + 1 < *size; at += 2) {
        uint32_t c = (uint32_t)bytes[at + !is_big] << 8 | bytes[at + is_big];
        if (c - 0xdc00 < 0x400) /* the second of a pair */
            c = high ? 0x10000 + ((high - 0xd800) << 10) + (c - 0xdc00) : NOT_A_CHARACTER;
        high = c - 0xd800 < 0x400 ? c : 0;
        end += high ? 0 : utf8_put(end, c);
    }
    *size = (size_t)(end - converted);
    return converted;
}
