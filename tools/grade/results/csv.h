/* csv.h - Tables for a spreadsheet. No cell can run as a formula. */
#ifndef CSV_H
#define CSV_H

#include "entry.h"

/* Each writes a separator, and then the cell. A number that is NAN leaves it empty. */
void write_text_cell(FILE *out, const char *separator, const char *text);
void write_number_cell(FILE *out, double value, int decimals);

/* For `make compare`. */
void write_ranking_csv(FILE *out, const struct entries *ranked);

#endif
