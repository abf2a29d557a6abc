/* waste_report.h - Shows where the heap's bytes were, as a table and as JSON. */
#ifndef WASTE_REPORT_H
#define WASTE_REPORT_H

#include <stdio.h>

#include "driver/inspect/waste.h"
#include "driver/run/result.h"

/* Writes `, "waste": {...}`. */
void waste_write_json(FILE *out, const struct waste *waste, const struct result *result);

/* Prints nothing for a result with no placements. */
void waste_print(FILE *out, const struct result *result);

#endif
