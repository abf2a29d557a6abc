#include "source_text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arrays.h"
#include "driver/base/text.h"
#include "driver/run/allocator.h"

#define HELPER_STATEMENTS 3

static struct text_line {
    char *text;     /* without comments */
    uint32_t start; /* the line with the name of the function that it is in, or 0 */
    int depth;      /* of braces, at its start */
} * text_lines;
static uint32_t line_count;
static char *text_copy;

static void blank_comments(char *text)
{
    for (char *at = text; *at; at++) {
        const char *closer = at[0] == '/' && at[1] == '*'   ? "*/"
                             : at[0] == '/' && at[1] == '/' ? "\n"
                             : *at == '"'                   ? "\""
                                                            : NULL;
        char *end = closer ? strstr(at + 1 + (*at == '/'), closer) : NULL;
        if (!end)
            continue;
        for (end += strlen(closer); at < end; at++)
            *at = *at == '\n' ? '\n' : ' ';
        at--;
    }
}

/* For each line of the main file, whether the preprocessor kept it. NULL if that cannot be told. */
static bool *find_kept_lines(size_t most)
{
    bool *kept = xcalloc(most, sizeof *kept), in_main = false, any = false;
    char *name = format_text("%s\"", file_name(build.source));
    size_t line = 0;
    for (const char *at = build.saved, *end; (end = strchr(at, '\n')) != NULL; at = end + 1) {
        if (any && strncmp(at, "//@", 3) == 0)
            break;
        if (strncmp(at, "# ", 2) == 0) {
            line = strtoul(at + 2, NULL, 10);
            in_main = memmem(at, (size_t)(end - at), name, strlen(name));
        } else if (in_main && line++ < most && end > at) {
            any = kept[line - 1] = true;
        }
    }
    free(name);
    if (!any)
        free(kept);
    return any ? kept : NULL;
}

void source_text_open(void)
{
    size_t capacity = 0;
    char *rest = text_copy = format_text("\n%s", build.text); /* Lines count from 1. */
    bool *kept = find_kept_lines(strlen(rest) + 1);
    blank_comments(rest);
    int depth = 0;
    uint32_t start = 0;
    for (line_count = 0; rest; line_count++) {
        char *text = strsep(&rest, "\n");
        text += strspn(text, " \t");
        if (kept && !kept[line_count])
            *text = '\0';
        if (!depth && (isalpha((unsigned char)*text) || *text == '*') &&
            (strchr(text, '(') || strpbrk(text, ";{") || strstr(text, "struct")))
            start = strchr(text, '(') && !strstr(text, "typedef") &&
                            (!strchr(text, ';') || strchr(text, '{'))
                        ? line_count
                        : 0;
        text_lines = with_room(text_lines, line_count, &capacity, sizeof *text_lines);
        text_lines[line_count] =
            (struct text_line){text, *text == '#' && !depth ? 0 : start, depth};
        for (const char *at = text; *at && *text != '#'; at++)
            depth += (*at == '{') - (*at == '}' && depth);
    }
    free(kept);
}

void source_text_close(void)
{
    free(text_lines);
    free(text_copy);
    text_lines = NULL;
    line_count = 0;
}

static const char *line_text(uint32_t line)
{
    return line < line_count ? text_lines[line].text : "";
}

static uint32_t function_start(uint32_t line)
{
    return line < line_count ? text_lines[line].start : 0;
}

/* The nearest line with code, above or below. */
static uint32_t line_beside(uint32_t line, int step)
{
    do
        line += (uint32_t)step;
    while (line < line_count && !*line_text(line));
    return line;
}

static bool is_name_letter(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

/* Copies the next name, and returns what follows it, less blanks. NULL if there is none. */
static const char *next_name(const char *at, char name[NAME_SIZE])
{
    for (;;) {
        while (*at && !is_name_letter(*at))
            at++;
        const char *start = at;
        while (is_name_letter(*at))
            at++;
        if (at == start)
            return NULL;
        snprintf(name, NAME_SIZE, "%.*s", (int)(at - start), start);
        if (!isdigit((unsigned char)*name))
            return at + strspn(at, " \t");
    }
}

/* What follows the first use of `wanted` as a whole name, or NULL. */
static const char *after_name(const char *at, const char *wanted)
{
    char name[NAME_SIZE];
    while ((at = next_name(at, name)) != NULL && strcmp(name, wanted) != 0)
        continue;
    return at;
}

static bool is_test(uint32_t line)
{
    const char *text = line_text(line);
    return after_name(text, "if") || after_name(text, "while") || after_name(text, "for");
}

/* What follows the name in "#define NAME", or NULL if the line is no definition. */
static const char *defined_name(uint32_t line, char name[NAME_SIZE])
{
    const char *rest = *line_text(line) == '#' ? after_name(line_text(line), "define") : NULL;
    return rest ? next_name(rest, name) : NULL;
}

void name_around(uint32_t line, char name[NAME_SIZE])
{
    if (defined_name(line, name))
        return;
    const char *at = line_text(function_start(line));
    snprintf(name, NAME_SIZE, "struct");
    while ((at = next_name(at, name)) != NULL && (*at != '(' || strncmp(name, "__", 2) == 0))
        continue;
}

/* The line that defines a macro or a function. */
static uint32_t definition_of(const char *wanted)
{
    char name[NAME_SIZE];
    for (uint32_t line = 1; line < line_count; line++) {
        if (function_start(line) != line && !defined_name(line, name))
            continue;
        name_around(line, name);
        if (strcmp(name, wanted) == 0)
            return line;
    }
    return 0;
}

bool is_in_helper(uint32_t line)
{
    const uint32_t start = function_start(line);
    char name[NAME_SIZE];
    size_t statements = 0;
    name_around(line, name);
    for (uint32_t at = start; start && function_start(at) == start; at++)
        statements +=
            (strchr(line_text(at), ';') != NULL) + HELPER_STATEMENTS * (size_t)is_test(at);
    return start && statements <= HELPER_STATEMENTS && strncmp(name, "mm_", 3) != 0;
}

static bool is_size_name(const char *name)
{
    static const char *const parts[] = {"size",  "len",  "need", "word",  "byte",  "rem", "rest",
                                        "total", "diff", "sz",   "count", "extra", "left"};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (strcasestr(name, parts[i]) && strcmp(name, "size_t") != 0)
            return true;
    return strcmp(name, "n") == 0;
}

static bool assigns(uint32_t line, const char *name)
{
    for (const char *at = line_text(line); (at = after_name(at, name)) != NULL;) {
        const char *equals = at + (*at && strchr("+-*/|&", *at));
        if (equals[0] == '=' && equals[1] != '=')
            return true;
    }
    return false;
}

static size_t add_found(uint32_t line, uint32_t found[], size_t count, size_t most)
{
    for (size_t i = 0; i < count; i++)
        if (found[i] == line)
            return count;
    if (line && count < most)
        found[count++] = line;
    return count;
}

/* For `x = f(...)`: the lines of f that compute something. */
static size_t add_callee(uint32_t line, uint32_t found[], size_t count, size_t most)
{
    char name[NAME_SIZE];
    const char *equals = strchr(line_text(line), '=');
    const char *rest = equals ? next_name(equals, name) : NULL;
    const uint32_t start =
        rest && *rest == '(' && !strcasestr(name, "get") && strcasecmp(name, "max") != 0
            ? definition_of(name)
            : 0;
    if (start && !function_start(start))
        return add_found(start, found, count, most);
    for (uint32_t at = start; start && function_start(at) == start; at++)
        if (strpbrk(line_text(at), "+*?") && strchr(line_text(at), ';'))
            count = add_found(at, found, count, most);
    return count;
}

static bool is_else_branch(uint32_t line)
{
    return after_name(line_text(line), "else") ||
           (after_name(line_text(line_beside(line, -1)), "else") &&
            !is_test(line_beside(line, -1)));
}

size_t assignments_for(uint32_t line, bool of_sizes, uint32_t found[], size_t count, size_t most,
                       bool *from_caller)
{
    const uint32_t start = function_start(line);
    char name[NAME_SIZE];
    *from_caller = false;
    for (const char *at = line_text(line); start && (at = next_name(at, name)) != NULL;) {
        if (*at == '(' || !islower((unsigned char)*name) || is_size_name(name) != of_sizes)
            continue;
        /* A block that has closed above the line belongs to another case, unless nothing else sets
         * the name. */
        int depth = text_lines[line].depth;
        uint32_t nearest = 0, above = line - 1;
        for (; above > start && !nearest; above--) {
            depth = text_lines[above].depth < depth ? text_lines[above].depth : depth;
            if (assigns(above, name) &&
                (text_lines[above].depth <= depth || depth == text_lines[line].depth))
                nearest = above;
        }
        const uint32_t first_count = (uint32_t)count;
        count = add_found(nearest, found, count, most);
        for (uint32_t last = nearest; last && above > start && last - above < 5; above--)
            if (assigns(above, name) &&
                (is_else_branch(last) || is_test(last) || is_test(line_beside(last, -1))))
                count = add_found(last = above, found, count, most);
        if (count > first_count)
            count = add_callee(nearest, found, count, most);
        *from_caller |= !nearest && after_name(line_text(start), name);
    }
    return count;
}

uint32_t macro_for(uint32_t line)
{
    char name[NAME_SIZE];
    uint32_t found = 0;
    const char *at = line_text(line), *comma = strchr(at, ',');
    while ((at = next_name(at, name)) != NULL && (!comma || at <= comma) &&
           !(found && *at == ')')) {
        const uint32_t definition = *at == '(' ? definition_of(name) : 0;
        if (definition && !function_start(definition))
            found = definition;
    }
    const char *arrow = strstr(line_text(line), "->");
    if (found || !arrow || !next_name(arrow, name))
        return found;
    for (uint32_t member = 1; member < line; member++)
        if (text_lines[member].depth && !function_start(member) &&
            after_name(line_text(member), name))
            return member;
    return 0;
}

uint32_t test_for(uint32_t line)
{
    const uint32_t start = function_start(line);
    if (!start || is_test(line))
        return start ? line : 0;
    const uint32_t previous = line_beside(line, -1);
    if (is_test(previous) &&
        (!strchr(line_text(previous), ';') || after_name(line_text(previous), "for")))
        return previous;
    for (uint32_t above = line - 1; text_lines[line].depth > 1 && above > start; above--)
        if (is_test(above) &&
            text_lines[above].depth <= text_lines[line].depth - !strchr(line_text(above), '}'))
            return above;
    for (uint32_t below = line_beside(line, 1), left = 4; left && function_start(below) == start;
         below = line_beside(below, 1), left--)
        if (is_test(below))
            return below;
    return 0;
}

uint32_t last_statement(uint32_t line)
{
    uint32_t last = 0;
    for (uint32_t at = line; function_start(line) && function_start(at) == function_start(line);
         at++)
        last = text_lines[at].depth && strchr(line_text(at), ';') ? at : last;
    return last;
}

uint32_t guarded_by(uint32_t test)
{
    const uint32_t next = line_beside(test, 1);
    if (!test || (strchr(line_text(test), ';') && !after_name(line_text(test), "for")))
        return test;
    return strcmp(line_text(next), "{") == 0 ? line_beside(next, 1) : next;
}

uint32_t reset_for(uint32_t line)
{
    const uint32_t init = definition_of("mm_init");
    char name[NAME_SIZE];
    for (const char *at = line_text(line); init && (at = next_name(at, name)) != NULL;) {
        bool is_global = false;
        for (uint32_t each = 1; each < init && *at != '('; each++) {
            const char *rest =
                !function_start(each) && !text_lines[each].depth && *line_text(each) != '#'
                    ? after_name(line_text(each), name)
                    : NULL;
            is_global |= rest && *rest && strchr("[;,=", *rest);
        }
        for (uint32_t each = init; is_global && function_start(each) == init; each++)
            if (after_name(line_text(each), name))
                return each;
    }
    return 0;
}

uint32_t minimum_definition(void)
{
    char name[NAME_SIZE];
    for (uint32_t line = 1; line < line_count; line++)
        if (defined_name(line, name) && strstr(name, "MIN") && strlen(name) > 3)
            return line;
    return 0;
}

uint32_t coalescing_case(uint32_t line, bool of_previous)
{
    const char *side = of_previous ? "prev" : "next", *other = of_previous ? "next" : "prev";
    uint32_t best = 0;
    size_t best_rank = 0;
    for (uint32_t at = 1; at < line_count; at++) {
        char name[NAME_SIZE];
        const char *text = line_text(at), *mention = strcasestr(text, side),
                   *negation = strchr(text, '!');
        if (!mention || !is_test(at))
            continue;
        name_around(at, name);
        const bool is_about_it = !strcasestr(text, other) ||
                                 (negation && negation + 1 == mention && !strchr(mention, '!'));
        const size_t rank =
            (strcasestr(name, "coalesce") || function_start(at) == function_start(line) ? 2 : 0) *
            (size_t)(1 + is_about_it);
        if (rank > best_rank) {
            best = at;
            best_rank = rank;
        }
    }
    return best;
}
