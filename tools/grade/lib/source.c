/*
 * source.c - Splits C code into tokens to find its functions. A compiler cannot do this job,
 * because a file with an error in it is still the student's answer.
 */
#include "tools/grade/lib/source.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/files.h"
#include "driver/base/unicode.h"

/* `(void)ptr; return;` has fewer. */
#define TOKENS_OF_A_REAL_FREE 10

char *read_source(const char *path, size_t *size)
{
    struct stat status;
    char *saved = stat(path, &status) == 0 && status.st_size <= SOURCE_MIB << 20
                      ? read_file(path, size)
                      : NULL;
    if (!saved)
        return NULL;
    char *text = to_utf8(saved, size);
    free(saved);
    const size_t mark = strlen(UTF8_BYTE_ORDER_MARK);
    if (strncmp(text, UTF8_BYTE_ORDER_MARK, mark) == 0) {
        *size -= mark;
        memmove(text, text + mark, *size + 1);
    }
    return text;
}

uint64_t hash_bytes(uint64_t hash, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * UINT64_C(0x100000001b3);
    return hash;
}

/* ---- Tokens ---- */

/* At the end of the text its length is 0. */
struct token {
    const char *start;
    size_t length;
};

static const char *after_blanks_and_comments(const char *at)
{
    for (;;) {
        at += strspn(at, " \t\r\n\f\v");
        const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;
        if (end)
            at = end + 2;
        else if (strncmp(at, "/*", 2) == 0) /* It is never closed, so the compiler will say so. */
            at += 2;
        else if (strncmp(at, "//", 2) == 0)
            at += strcspn(at, "\r\n");
        else
            return at;
    }
}

static bool is_in_word(char c)
{
    return isalnum((unsigned char)c) || c == '_';
}

static struct token token_after(struct token previous)
{
    const char *start = after_blanks_and_comments(previous.start + previous.length), *end = start;
    if (*start == '"' || *start == '\'') {
        for (end++; *end && *end != '\n' && *end != *start; end++)
            end += *end == '\\' && end[1];
        end += *end == *start;
    } else if (is_in_word(*start)) {
        while (is_in_word(*end))
            end++;
    } else if (*start) {
        end++;
    }
    return (struct token){start, (size_t)(end - start)};
}

static bool is(struct token token, const char *text)
{
    return token.length == strlen(text) && memcmp(token.start, text, token.length) == 0;
}

/* ---- Functions ---- */

/*
 * If this name starts the definition of a function, returns its opening brace. Else another token.
 */
static struct token body_after(struct token name)
{
    struct token token = token_after(name);
    if (!is(token, "("))
        return name;
    do
        token = token_after(token);
    while (token.length && !strchr("(){;", *token.start));
    return is(token, ")") ? token_after(token) : name;
}

static bool is_nearly_empty(struct token brace)
{
    struct token token = brace;
    for (int count = 0; count < TOKENS_OF_A_REAL_FREE && !is(token, "}"); count++)
        token = token_after(token);
    return is(token, "}");
}

struct outline outline_of(const char *text)
{
    struct outline outline = {.code = HASH_START};
    bool has_init = false, has_malloc = false;
    for (struct token token = token_after((struct token){text, 0}); token.length;
         token = token_after(token)) {
        outline.code =
            hash_bytes(outline.code, token.start, *token.start == '"' ? 1 : token.length);
        outline.code = hash_bytes(outline.code, " ", 1);
        if (is(token, "mm_init"))
            has_init |= is(body_after(token), "{");
        else if (is(token, "mm_malloc") || is(token, "malloc"))
            has_malloc |= is(body_after(token), "{");
        else if ((is(token, "mm_free") || is(token, "free")) && is(body_after(token), "{"))
            outline.never_frees = is_nearly_empty(body_after(token));
    }
    outline.is_allocator = has_init && has_malloc;
    return outline;
}

struct outline outline_of_file(const char *path)
{
    size_t size = 0;
    char *text = read_source(path, &size);
    const struct outline outline = text ? outline_of(text) : (struct outline){0};
    free(text);
    return outline;
}
