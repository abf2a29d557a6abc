/* columns.h - Fits UTF-8 text into the columns of a terminal, and never cuts a character. */
#ifndef COLUMNS_H
#define COLUMNS_H

#include <stddef.h>

size_t text_columns(const char *text);

/* A new string with the first `columns` of `text`. What cannot be shown becomes '?'. */
char *text_head(const char *text, size_t columns);

/* The end of `text` that fits in `columns`. */
const char *text_tail(const char *text, size_t columns);

#endif
