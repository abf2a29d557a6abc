/* names.c - Reads the names of students' files. */
#include "tools/grade/lib/names.h"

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
#include "tools/grade/lib/code_page.h"

bool name_matches(const char *name, const char *pattern, regmatch_t groups[MAX_GROUPS])
{
    regex_t compiled;
    if (regcomp(&compiled, pattern, REG_EXTENDED | REG_ICASE) != 0)
        die("grade: a wrong pattern: %s", pattern);
    const bool found = regexec(&compiled, name, groups ? MAX_GROUPS : 0, groups, 0) == 0;
    regfree(&compiled);
    return found;
}

char *group_text(const char *name, regmatch_t group)
{
    return format_text("%.*s", (int)(group.rm_eo - group.rm_so),
                       group.rm_so < 0 ? "" : name + group.rm_so);
}

bool is_utf8(const char *text)
{
    while (*text)
        if (utf8_next(&text) == NOT_A_CHARACTER)
            return false;
    return true;
}

/* In some code pages the second byte of a character can be a backslash. */
char *readable_name_copy(const char *name, const char *code_page)
{
    char *converted = from_code_page(name, code_page);
    const bool is_text = converted || is_utf8(name);
    const char *at = converted ? converted : name;
    char *text = new_array(3 * strlen(at) + 1, 1), *end = text;
    for (unsigned char previous = 0; *at; previous = (unsigned char)*at++) {
        const unsigned char byte = (unsigned char)*at;
        const bool is_odd = !is_text && (byte > '~' || (byte == '\\' && previous > '~'));
        end += snprintf(end, 4, byte < ' ' || is_odd ? "%%%02X" : "%c", byte);
    }
    free(converted);
    return text;
}

const char *readable_name_in(const char *name, const char *code_page)
{
    char *copy = readable_name_copy(name, code_page);
    const char *text = format_text("%s", copy);
    free(copy);
    return text;
}

const char *readable_name(const char *name)
{
    return readable_name_in(name, code_page_of(&(struct texts){.items = &name, .count = 1}));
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
