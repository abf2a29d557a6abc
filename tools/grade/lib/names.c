/* names.c - Reads the names of students' files. */
#include "tools/grade/lib/names.h"

#include <regex.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"

#define MOST_PATTERNS 64

static const regex_t *compiled_pattern(const char *pattern)
{
    static const char *patterns[MOST_PATTERNS];
    static regex_t compiled[MOST_PATTERNS];
    size_t at = 0;
    while (at < MOST_PATTERNS && patterns[at] && patterns[at] != pattern)
        at++;
    if (at == MOST_PATTERNS ||
        (!patterns[at] && regcomp(&compiled[at], pattern, REG_EXTENDED | REG_ICASE) != 0))
        die("grade: cannot compile the pattern %s", pattern);
    patterns[at] = pattern;
    return &compiled[at];
}

bool name_matches(const char *name, const char *pattern, regmatch_t groups[MAX_GROUPS])
{
    return regexec(compiled_pattern(pattern), name, groups ? MAX_GROUPS : 0, groups, 0) == 0;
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

const char *readable_name(const char *name)
{
    const bool is_text = is_utf8(name);
    char *text = arena_allocate(&message_arena, 3 * strlen(name) + 1), *end = text;
    for (; *name; name++) {
        const unsigned char byte = (unsigned char)*name;
        const bool is_odd =
            byte < ' ' || byte == '\x7f' || (!is_text && (byte > '~' || byte == '\\'));
        end += snprintf(end, sizeof "%XX", is_odd ? "%%%02X" : "%c", byte);
    }
    return text;
}

const char *converted_name(const char *name, const char *charset)
{
    if (!charset || !*charset || is_utf8(name))
        return name;
    const char *command = format_text("printf %%s %s | iconv -f %s -t UTF-8 2>/dev/null",
                                      shell_word(name), shell_word(charset));
    FILE *output = or_die(popen(command, "r")); // NOLINT(cert-env33-c): both words are quoted
    char *text = read_stream(output, NULL);
    const char *converted = pclose(output) == 0 && text ? format_text("%s", text) : name;
    free(text);
    return converted;
}

bool list_names(const char *folder, struct texts *names)
{
    static const char litter[] =
        "^(\\.\\.?|\\._.*|\\.git.*|\\.DS_Store|__MACOSX|Thumbs\\.db|desktop\\.ini)$|~$";
    struct texts all = {0};
    const bool is_readable = list_folder(folder, &all);
    for (size_t i = 0; i < all.count; i++)
        texts_add(names, name_matches(all.items[i], litter, NULL) ? NULL : all.items[i]);
    return is_readable;
}
