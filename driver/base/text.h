/* text.h - Building strings, and measuring UTF-8. */
#ifndef TEXT_H
#define TEXT_H

#include <stddef.h>
#include <stdint.h>

#include "driver/base/fail.h"

/* Returns a new string. */
PRINTF_LIKE(1) char *format_text(const char *format, ...);

/* Adds to the string in `buffer` as much as fits in `size` bytes. */
PRINTF_LIKE(3) void append_text(char *buffer, size_t size, const char *format, ...);

/* Returns a new string that a shell reads as the one word `word`. */
char *shell_word(const char *word);

/* A list of strings, which it owns. */
struct texts {
    char **items;
    size_t count, capacity;
};

/* Takes `text` over. Does nothing with NULL. */
void texts_add(struct texts *texts, char *text);
void texts_destroy(struct texts *texts);

/* The last part of a path. */
const char *file_name(const char *path);

enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG };

/* Of a file that starts with these two bytes. */
enum encoding encoding_of(const unsigned char start[2]);

#define NOT_A_CHARACTER 0xfffdU

/* Reads one character and moves `text` past it. A byte that is not UTF-8 is NOT_A_CHARACTER. */
uint32_t utf8_next(const char **text);

/* Writes a character at `bytes`, which has room for 4, and returns its length. */
size_t utf8_put(char *bytes, uint32_t character);

#endif
