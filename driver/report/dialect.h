/* dialect.h - Each course's way of saying things. */
#ifndef DIALECT_H
#define DIALECT_H

#include "driver/score/score.h"

/* ---- table.c ---- */

typedef void table_printer(FILE *out, const struct result *results, const struct totals *totals,
                           const struct options *options);

table_printer print_classic_table, print_tsinghua_table, print_pku_table, print_cmu_table;

/* ---- dialect.c ---- */

struct dialect {
    table_printer *print_table;
    /* NULL where there is a line for each test instead. */
    void (*print_score)(FILE *out, const struct verdict *verdict, const struct options *options);
    const char *score_key; /* for -g */
    size_t first_number;   /* of the traces */
    bool errors_name_the_file;
};

const struct dialect *dialect(void);

#endif
