/* text.h - Makes the strings of messages, and lists of them. */
#ifndef TEXT_H
#define TEXT_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/arena.h"
#include "driver/base/util.h"

/*
 * Every string and list that is made here lives in this arena, and so does any other `const char *`
 * that a function of the driver returns. No caller frees one. `main` frees the arena at its end.
 */
extern struct arena message_arena;

PRINTF_LIKE(1) char *format_text(const char *format, ...);

/* Points `text` to a longer string, with the formatted text after it. */
#define EXTEND(text, ...) ((text) = format_text("%s%s", text, format_text(__VA_ARGS__)))

bool starts_with(const char *text, const char *start);

/*
 * A user's text, with '?' for each control character. It can then neither start a line of its own
 * in a report, nor give commands to a terminal. The second function keeps newlines and tabs.
 */
const char *printable(const char *text);
const char *printable_lines(const char *text);

/* `word`, with quotes if a shell would need them. */
const char *shell_word(const char *word);

struct texts {
    const char **items;
    size_t count, capacity;
};

/* Does nothing if `text` is NULL. */
void texts_add(struct texts *texts, const char *text);

/*
 * Breaks the text into lines at its blanks. Only one long word makes a line longer than `columns`.
 */
struct texts wrap_text(const char *text, size_t columns);

/* The first `most` of them as one string. */
char *texts_join(const struct texts *texts, const char *separator, size_t most);

#endif
