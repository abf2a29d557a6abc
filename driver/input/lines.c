/* lines.c - Decodes UTF-8 and UTF-16 as it reads, and accepts any kind of line end. */
#include "driver/input/lines.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "driver/base/unicode.h"

#define MAX_BYTES (UINT64_C(1) << 30)

#define CTRL_Z 0x1a /* ends a file that DOS tools wrote */
#define NO_BREAK_SPACE 0xa0
#define WIDE_SPACE 0x3000

static int next_byte(struct lines *lines)
{
    const int byte = lines->ahead[0];
    lines->ahead[0] = lines->ahead[1];
    lines->ahead[1] = getc_unlocked(lines->file);
    if (lines->ahead[1] == EOF && ferror(lines->file))
        lines->error = strerror(errno);
    else if (lines->ahead[1] != EOF && ++lines->bytes_read > MAX_BYTES)
        lines->error = "the file is past the limit of 1 GiB";
    return byte;
}

/* A comment may be in any code page, so bytes that are not UTF-8 are read as '?', not refused. */
static int next_utf8(struct lines *lines)
{
    int c = next_byte(lines);
    if (c < 0xc0)
        return c;
    int following = c < 0xe0 ? 1 : c < 0xf0 ? 2 : 3;
    c &= 0x3f >> following;
    for (; following && (lines->ahead[0] & 0xc0) == 0x80; following--)
        c = c << 6 | (next_byte(lines) & 0x3f);
    return following || c < 0x80 ? '?' : c;
}

static int next_utf16(struct lines *lines)
{
    const int first = next_byte(lines);
    const int second = next_byte(lines);
    if (first == EOF || second == EOF) {
        if (first != EOF && !lines->error)
            lines->error = "the file ends in the middle of a UTF-16 character";
        return EOF;
    }
    return lines->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

void lines_open(struct lines *lines, FILE *file)
{
    *lines = (struct lines){.file = file};
    next_byte(lines);
    next_byte(lines);
    if (lines->ahead[1] != EOF)
        lines->encoding = encoding_of(lines->ahead[0], lines->ahead[1]);
}

static bool is_blank(int c)
{
    return c == '\t' || c == '\f' || c == '\v' || c == CTRL_Z || c == NO_BREAK_SPACE ||
           c == WIDE_SPACE || c == BYTE_ORDER_MARK;
}

bool lines_next(struct lines *lines)
{
    size_t length = 0;
    lines->number++;
    while (!lines->error) {
        int c = lines->encoding == UTF8 ? next_utf8(lines) : next_utf16(lines);
        const bool ends_crlf = c == '\n' && lines->after_cr;
        lines->after_cr = c == '\r';
        if (ends_crlf)
            continue;
        if (c < ' ' || c > '~') {
            lines->text[length] = '\0';
            if (c == '\n' || c == '\r')
                return true;
            if (c == EOF)
                return length > 0 && !lines->error;
            if (c < ' ' && !is_blank(c))
                lines->error = "this is a binary file, not a trace";
            c = is_blank(c) ? ' ' : '?';
        }
        if (length == LINES_MAX_LENGTH)
            lines->error = "the line is past the limit of 4096 characters";
        else
            lines->text[length++] = (char)c;
    }
    return false;
}
