/*
 * submitters.c - Reads who made each submission from Gradescope's submission_metadata.yml. Only
 * this much of it is read. Older attempts are indented further.
 *
 *     submission_12:
 *       :submitters:
 *       - :name: Ann Lee
 *         :sid: '123'
 */
#include "tools/grade/lib/submitters.h"

#include <regex.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arena.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/unicode.h"
#include "tools/grade/lib/names.h"

/* The value of a YAML scalar, which may be in quotes of either kind. */
static const char *scalar_value(const char *text)
{
    char *value = arena_allocate(&message_arena, strlen(text) + 1), *out = value;
    const char quote = (char)(*text == '"' || *text == '\'' ? *text : '\0');
    for (text += quote != '\0'; *text; text++) {
        if (*text == quote && (quote == '"' || *++text != quote))
            break;
        const bool is_escape = quote == '"' && *text == '\\' && text[1];
        text += is_escape;
        const size_t digits = !is_escape     ? 0
                              : *text == 'x' ? 2
                              : *text == 'u' ? 4
                              : *text == 'U' ? 8
                                             : 0;
        if (!digits || strlen(text) <= digits) {
            *out++ = *text;
            continue;
        }
        char hex[9] = "";
        const uint32_t code = (uint32_t)strtoul(memcpy(hex, text + 1, digits), NULL, 16);
        text += digits;
        if (digits == 2)
            *out++ = (char)code;
        else
            out += utf8_put(out, code);
    }
    return value;
}

enum field { FIELD_NAME, FIELD_SID, FIELD_EMAIL, FIELD_COUNT };

struct group {
    const char *folder;
    struct person *people;
    size_t count;
};

static void end_member(struct group *group, const char *fields[FIELD_COUNT])
{
    const char *id = group->folder;
    for (enum field each = FIELD_EMAIL; each > FIELD_NAME; each--)
        id = fields[each] && *fields[each] ? fields[each] : id;
    if (fields[FIELD_NAME])
        APPEND(group->people, group->count,
               (struct person){.label = format_text("%s (%s)", fields[FIELD_NAME], id),
                               .name = fields[FIELD_NAME],
                               .id = id});
    memset(fields, 0, FIELD_COUNT * sizeof *fields);
}

/* A long value goes on in lines that are indented further than its key. */
static const char *unfolded(const char *line)
{
    const size_t key_column = strspn(line, " -");
    const char *text = format_text("%.*s", (int)strcspn(line, "\r\n"), line);
    while ((line = strchr(line, '\n')) && strspn(++line, " ") > key_column) {
        line += strspn(line, " ");
        EXTEND(text, " %.*s", (int)strcspn(line, "\r\n"), line);
    }
    return text;
}

static const char *next_line(const char *at)
{
    at += strcspn(at, "\n");
    return at + (*at != '\0');
}

static bool is_indented(const char *line)
{
    return *line == ' ' || *line == '\n' || *line == '\r';
}

struct texts metadata_sections(const char *metadata)
{
    struct texts sections = {0};
    for (const char *at = metadata; at && *at; at = next_line(at))
        texts_add(&sections, is_indented(at) ? NULL : at);
    return sections;
}

struct person *submitters_of(const char *folder, const struct texts *sections, size_t *count)
{
    const char *heading = format_text("%s:", folder), *section = "";
    for (size_t i = 0; i < sections->count && !*section; i++)
        if (starts_with(sections->items[i], heading))
            section = sections->items[i];

    struct group group = {.folder = folder};
    const char *fields[FIELD_COUNT] = {0};
    bool is_in_list = false;
    for (const char *at = next_line(section); is_indented(at); at = next_line(at)) {
        if (starts_with(at, "  :"))
            is_in_list = starts_with(at, "  :submitters:");
        if (!is_in_list)
            continue;
        const char *line = unfolded(at);
        regmatch_t groups[MAX_GROUPS];
        if (line[strspn(line, " ")] == '-')
            end_member(&group, fields);
        if (name_matches(line, "^[ -]+:((name)|(sid)|(email)): *", groups))
            for (enum field each = 0; each < FIELD_COUNT; each++)
                if (groups[2 + each].rm_so >= 0 && !fields[each])
                    fields[each] = scalar_value(line + groups[0].rm_eo);
    }
    end_member(&group, fields);
    *count = group.count;
    return group.people;
}
