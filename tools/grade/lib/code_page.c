/* code_page.c - Tries the code pages of Windows in turn, the strictest first. */
#include "tools/grade/lib/code_page.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifndef __APPLE__
#include <iconv.h>
#endif

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "driver/base/util.h"
#include "tools/grade/lib/names.h"

char *from_code_page(const char *name, const char *code_page)
{
#ifndef __APPLE__
    iconv_t converter = code_page && !is_utf8(name) ? iconv_open("UTF-8", code_page) : (iconv_t)-1;
    if (converter == (iconv_t)-1)
        return NULL;
    size_t size = strlen(name) + 1, room = 3 * size;
    char *converted = new_array(room, 1), *end = converted;
    const size_t status = iconv(converter, (char **)&name, &size, &end, &room);
    iconv_close(converter);
    if (status == 0)
        return converted;
    free(converted);
#else
    (void)name, (void)code_page; /* A Mac has iconv only in a library of its own. */
#endif
    return NULL;
}

/*
 * Any bytes are valid CP437. But its letters have these codes, and stand in words that are mostly
 * ASCII.
 */
static bool looks_western(const char *name)
{
    size_t plain = 0, accented = 0;
    for (const unsigned char *at = (const unsigned char *)name;; at++) {
        if (*at > 0xa5 && *at != 0xe1)
            return false;
        if (*at >= 0x80) {
            accented++;
        } else if (isalpha(*at)) {
            plain++;
        } else if (accented && accented >= plain) {
            return false;
        } else if (!*at) {
            return true;
        } else {
            plain = accented = 0;
        }
    }
}

/* Chinese bytes are valid in Shift JIS, as narrow letters that no one uses in a name. */
static bool has_half_width_kana(const char *text)
{
    while (*text) {
        const uint32_t c = utf8_next(&text);
        if (c >= 0xff61 && c <= 0xff9f)
            return true;
    }
    return false;
}

static bool fits(const char *name, const char *code_page)
{
    char *text = from_code_page(name, code_page);
    const bool is_good = text && !has_half_width_kana(text) &&
                         (strcmp(code_page, "CP437") != 0 || looks_western(name));
    free(text);
    return is_good;
}

/*
 * GB2312 is the part of GBK that has the common characters. If no page fits all, the one that fits
 * most.
 */
const char *code_page_of(const struct texts *names)
{
    static const char *const pages[] = {"CP437", "GB2312", "CP932", "BIG5", "GBK"};
    const char *best = NULL;
    size_t most = 0;
    for (size_t page = 0; page < COUNT_OF(pages); page++) {
        size_t count = 0;
        for (size_t i = 0; i < names->count; i++)
            count += fits(names->items[i], pages[page]);
        best = count > most ? pages[page] : best;
        most = larger(most, count);
    }
    return best;
}
