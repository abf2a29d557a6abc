/* utf8.c - Makes source text readable to a compiler, whichever editor saved it. */
#include "tools/grade/results/roster.h"

static bool is_surrogate(uint32_t unit, uint32_t first)
{
    return unit - first < 0x400;
}

/* `bytes` holds the first unit. */
static void copy_utf16(FILE *in, FILE *out, unsigned char bytes[2], bool big_endian)
{
    uint32_t high = 0;
    do {
        uint32_t c = (uint32_t)bytes[!big_endian] << 8 | bytes[big_endian];
        char encoded[4];
        if (is_surrogate(c, 0xd800)) {
            high = c;
            continue;
        }
        if (is_surrogate(c, 0xdc00))
            c = high ? 0x10000 + ((high - 0xd800) << 10) + (c - 0xdc00) : NOT_A_CHARACTER;
        if (c != 0xfeff)
            fwrite(encoded, 1, utf8_put(encoded, c), out);
        high = 0;
    } while (fread(bytes, 1, 2, in) == 2);
}

void copy_as_utf8(FILE *in, FILE *out)
{
    unsigned char start[3];
    size_t length = fread(start, 1, 2, in);
    const enum encoding encoding = length == 2 ? encoding_of(start) : UTF8;
    if (encoding != UTF8) {
        copy_utf16(in, out, start, encoding == UTF16_BIG);
        return;
    }
    length += fread(start + length, 1, 1, in);
    if (length < 3 || memcmp(start, "\xef\xbb\xbf", 3) != 0)
        fwrite(start, 1, length, out);
    for (int c; (c = getc(in)) != EOF;)
        putc(c, out);
}
