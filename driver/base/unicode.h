/* unicode.h - Reads and writes UTF-8, and converts UTF-16 to it. */
#ifndef UNICODE_H
#define UNICODE_H

#include <stddef.h>
#include <stdint.h>

#define NOT_A_CHARACTER 0xfffdU
#define BYTE_ORDER_MARK 0xfeffU
#define UTF8_BYTE_ORDER_MARK "\xef\xbb\xbf"

enum encoding { UTF8, UTF16_LITTLE, UTF16_BIG };

/* The encoding of a file that starts with these two bytes. */
enum encoding encoding_of(int first, int second);

/* Returns a copy of `*size` bytes of text, as UTF-8, and updates `*size`. The caller frees it. */
char *to_utf8(const char *text, size_t *size);

/* Reads one character and moves `text` past it. A byte that is not UTF-8 is NOT_A_CHARACTER. */
uint32_t utf8_next(const char **text);

/* Writes a character at `bytes`, which has room for 4, and returns its length. */
size_t utf8_put(char *bytes, uint32_t character);

#endif
