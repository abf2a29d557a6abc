/* csv.h - Tables for a spreadsheet. No cell can run as a formula. */
#ifndef CSV_H
#define CSV_H

#include "entry.h"

/* For `make compare`. */
void write_ranking_csv(FILE *out, const struct entries *ranked);

#endif
