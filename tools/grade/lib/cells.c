/* cells.c - Fits UTF-8 text into the columns of a terminal, or a cell of a spreadsheet. */
#include "tools/grade/lib/cells.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"

/* libc's wcwidth would depend on the locale. Accents take no column, and East Asian scripts two. */
static size_t character_columns(uint32_t c)
{
    static const uint32_t wide[][2] = {{0x1100, 0x115f}, {0x2e80, 0xa4cf}, {0xac00, 0xd7a3},
                                       {0xf900, 0xfaff}, {0xff00, 0xff60}, {0x1f300, 0x3fffd}};
    for (size_t i = 0; i < COUNT_OF(wide); i++)
        if (c >= wide[i][0] && c <= wide[i][1])
            return 2;
    return c < 0x300 || c > 0x36f;
}

size_t text_columns(const char *text)
{
    size_t columns = 0;
    while (*text)
        columns += character_columns(utf8_next(&text));
    return columns;
}

const char *text_head(const char *text, size_t columns)
{
    char *head = arena_allocate(&message_arena, strlen(text) + 1), *end = head;
    while (*text) {
        const uint32_t c = utf8_next(&text);
        if (character_columns(c) > columns)
            break;
        columns -= character_columns(c);
        end += utf8_put(end, c < ' ' || (c > '~' && c < 0xa0) || c == NOT_A_CHARACTER ? '?' : c);
    }
    return head;
}

const char *text_tail(const char *text, size_t columns)
{
    for (size_t left = text_columns(text); left > columns;)
        left -= character_columns(utf8_next(&text));
    return text;
}

const char *number_cell(double value, int decimals)
{
    return isnan(value) ? "" : format_text("%.*f", decimals, value);
}

/* A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe stops that. */
const char *text_cell(const char *text)
{
    const char first = text[strspn(text, " \t\r\n")];
    char *body = arena_allocate(&message_arena, 3 * strlen(text) + 1);
    for (char *end = body; *text; end += utf8_put(end, utf8_next(&text)))
        if (*text == '"')
            *end++ = '"';
    return format_text("\"%s%s\"", first && strchr("-=+@", first) ? "'" : "", body);
}
