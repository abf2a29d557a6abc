/* table.h - Prints the table of results, a row for each trace, as each course lays it out. */
#ifndef TABLE_H
#define TABLE_H

#include <stdio.h>

#include "driver/input/options.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

void print_table(FILE *out, const struct result *results, const struct totals *totals,
                 const struct options *options);

#endif
