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
    return readable_name(value);
}

enum field { FIELD_NAME, FIELD_SID, FIELD_EMAIL, FIELD_COUNT };

static void end_member(struct submission *submission, const char *fields[FIELD_COUNT])
{
    const char *id = submission->group;
    for (enum field each = FIELD_EMAIL; each > FIELD_NAME; each--)
        id = fields[each] && *fields[each] ? fields[each] : id;
    if (fields[FIELD_NAME])
        APPEND(submission->people, submission->people_count,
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

void add_submitters(struct submission *submission, const char *metadata)
{
    const char *folder = submission->group;
    const char *fields[FIELD_COUNT] = {0};
    bool is_ours = false, is_in_list = false;
    for (const char *at = metadata; *at; at += strcspn(at, "\n"), at += *at != '\0') {
        if (*at != ' ' && *at != '\n' && *at != '\r')
            is_ours = strncmp(at, folder, strlen(folder)) == 0 && at[strlen(folder)] == ':';
        else if (strncmp(at, "  :", 3) == 0)
            is_in_list = strncmp(at, "  :submitters:", 14) == 0;
        if (!is_ours || !is_in_list)
            continue;
        const char *line = unfolded(at);
        regmatch_t groups[MAX_GROUPS];
        if (line[strspn(line, " ")] == '-')
            end_member(submission, fields);
        if (name_matches(line, "^[ -]+:((name)|(sid)|(email)): *", groups))
            for (enum field each = 0; each < FIELD_COUNT; each++)
                if (groups[2 + each].rm_so >= 0 && !fields[each])
                    fields[each] = scalar_value(line + groups[0].rm_eo);
    }
    end_member(submission, fields);
}
