/* names.c - Reads the names of students' files. */
#include <dirent.h>
#include <iconv.h>

#include "tools/grade/results/roster.h"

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
    bool is_done = false;
#ifndef __APPLE__
    iconv_t converter = iconv_open("UTF-8", "GBK");
    char *in = (char *)name;
    size_t left = strlen(name) + 1;
    if (converter != (iconv_t)-1) {
        is_done = iconv(converter, &in, &left, &out, &room) == 0;
        iconv_close(converter);
    }
#else
    (void)name, (void)out, (void)room;
#endif
    return is_done;
}

char *readable_name(const char *name)
{
    const size_t size = 3 * strlen(name) + 1;
    char *converted = xcalloc(size, 1), *text = xcalloc(3 * size, 1);
    const bool is_gbk = !is_utf8(name) && convert_gbk(name, converted, size);
    const bool is_text = is_gbk || is_utf8(name);
    for (const char *at = is_gbk ? converted : name; *at; at++) {
        const unsigned char byte = (unsigned char)*at;
        append_text(text, 3 * size, byte < ' ' || (byte > '~' && !is_text) ? "%%%02X" : "%c", byte);
    }
    free(converted);
    return text;
}

struct texts names_in(const char *folder)
{
    struct texts names = {0};
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (!name_matches(
                entries[i]->d_name,
                "^(\\.\\.?|\\._.*|\\.git.*|\\.DS_Store|__MACOSX|Thumbs\\.db|desktop\\.ini)$|~$",
                NULL))
            texts_add(&names, format_text("%s", entries[i]->d_name));
        free(entries[i]);
    }
    free(entries);
    return names;
}
