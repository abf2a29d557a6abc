/* table.h - The table of results, a row for each trace, as each course lays it out. */
#ifndef TABLE_H
#define TABLE_H

#include <stdio.h>

#include "driver/score/score.h"

typedef void table_printer(FILE *out, const struct result *results, const struct totals *totals,
                           const struct options *options);

table_printer print_classic_table, print_tsinghua_table, print_pku_table, print_cmu_table;

#endif
