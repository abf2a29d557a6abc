/* macros.c - Looks for the macros' names in the source text. The preprocessor has listed them. */
#include "driver/cause/macros.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "driver/base/memory.h"

struct search {
    const struct macro *macros;
    size_t count;
    uint32_t line;
    struct macro_uses uses;
};

static size_t word_length(const char *text)
{
    size_t length = 0;
    while (isalnum((unsigned char)text[length]) || text[length] == '_')
        length++;
    return length;
}

size_t macro_name_length(const struct macro *macro)
{
    return word_length(macro->definition);
}

/* Of the comment, string, word or other character that `text` starts with. */
static size_t token_length(const char *text)
{
    if (strncmp(text, "//", 2) == 0)
        return strcspn(text, "\n");
    if (strncmp(text, "/*", 2) == 0) {
        const char *end = strstr(text + 2, "*/");
        return end ? (size_t)(end + 2 - text) : strlen(text);
    }
    if (*text == '"' || *text == '\'') {
        size_t length = 1;
        while (text[length] && text[length] != *text && text[length] != '\n')
            length += text[length] == '\\' && text[length + 1] ? 2 : 1;
        return length + (text[length] == *text);
    }
    if (strncmp(text, "\\\n", 2) == 0)
        return 2;
    return word_length(text) ? word_length(text) : 1;
}

/* The latest definition above the current line, or NULL. */
static const struct macro *macro_named(const struct search *search, const char *word, size_t length)
{
    for (size_t i = search->count; i-- > 0;) {
        const struct macro *macro = &search->macros[i];
        if (macro->line < search->line && macro_name_length(macro) == length &&
            strncmp(macro->definition, word, length) == 0)
            return macro;
    }
    return NULL;
}

static bool is_used_on_line(const struct search *search, const struct macro *macro)
{
    for (size_t i = search->uses.count; i-- > 0 && search->uses.all[i].line == search->line;)
        if (search->uses.all[i].macro == macro)
            return true;
    return false;
}

static void add_uses(struct search *search, const char *token)
{
    const struct macro *macro = macro_named(search, token, word_length(token));
    if (!macro || is_used_on_line(search, macro))
        return;
    APPEND(search->uses.all, search->uses.count, (struct macro_use){search->line, macro});
    for (const char *body = macro->definition; *body; body += token_length(body))
        add_uses(search, body);
}

struct macro_uses macro_uses_find(const char *text, const struct macro *macros, size_t count)
{
    struct search search = {.macros = macros, .count = count, .line = 1};
    bool in_directive = false;
    while (*text) {
        if (*text == '#' || *text == '\n')
            in_directive = *text == '#';
        else if (!in_directive)
            add_uses(&search, text);
        for (const char *end = text + token_length(text); text < end; text++)
            search.line += *text == '\n';
    }
    return search.uses;
}
