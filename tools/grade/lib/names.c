/* names.c - Reads the names of students' files. */
#include "tools/grade/lib/names.h"

#include <iconv.h>
#include <regex.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"

bool name_matches(const char *name, const char *pattern, regmatch_t groups[MAX_GROUPS])
{
    regex_t compiled;
    if (regcomp(&compiled, pattern, REG_EXTENDED | REG_ICASE) != 0)
        die("results: a wrong pattern: %s", pattern);
    const bool found = regexec(&compiled, name, groups ? MAX_GROUPS : 0, groups, 0) == 0;
    regfree(&compiled);
    return found;
}

char *group_text(const char *name, regmatch_t group)
{
    return format_text("%.*s", (int)(group.rm_eo - group.rm_so),
                       group.rm_so < 0 ? "" : name + group.rm_so);
}

static bool is_utf8(const char *text)
{
    while (*text)
        if (utf8_next(&text) == NOT_A_CHARACTER)
            return false;
    return true;
}

/* Zips from Chinese Windows have names in GBK. A Mac has iconv only in a library of its own. */
static bool convert_gbk(const char *name, char *out, size_t room)
{
#ifndef __APPLE__
    iconv_t converter = iconv_open("UTF-8", "GBK");
    if (converter == (iconv_t)-1)
        return false;
    size_t size = strlen(name) + 1;
    const size_t status = iconv(converter, (char **)&name, &size, &out, &room);
    iconv_close(converter);
    return status == 0;
#else
    (void)name, (void)out, (void)room;
    return false;
#endif
}

char *readable_name_copy(const char *name)
{
    const size_t size = 3 * strlen(name) + 1;
    char *converted = new_array(size, 1), *text = new_array(3 * size, 1), *end = text;
    const bool is_gbk = !is_utf8(name) && convert_gbk(name, converted, size);
    const bool is_text = is_gbk || is_utf8(name);
    for (const char *at = is_gbk ? converted : name; *at; at++) {
        const unsigned char byte = (unsigned char)*at;
        end += snprintf(end, 4, byte < ' ' || (byte > '~' && !is_text) ? "%%%02X" : "%c", byte);
    }
    free(converted);
    return text;
}

const char *readable_name(const char *name)
{
    char *copy = readable_name_copy(name);
    const char *text = format_text("%s", copy);
    free(copy);
    return text;
}

struct texts names_in(const char *folder)
{
    static const char litter[] =
        "^(\\.\\.?|\\._.*|\\.git.*|\\.DS_Store|__MACOSX|Thumbs\\.db|desktop\\.ini)$|~$";
    struct texts all = {0}, names = {0};
    list_folder(folder, &all);
    for (size_t i = 0; i < all.count; i++)
        texts_add(&names, name_matches(all.items[i], litter, NULL) ? NULL : all.items[i]);
    return names;
}
