/* cells.h - Fits UTF-8 text into the columns of a terminal, or a cell of a spreadsheet. */
#ifndef CELLS_H
#define CELLS_H

#include <stddef.h>

size_t text_columns(const char *text);

/* As much of the start of `text` as fits. A character that cannot be shown becomes '?'. */
const char *text_head(const char *text, size_t columns);

/* As much of its end as fits. */
const char *text_tail(const char *text, size_t columns);

/* "" for NAN. */
const char *number_cell(double value, int decimals);

/* In quotes, and never a formula. */
const char *text_cell(const char *text);

#endif
