/* json_report.h - Writes the results as JSON. docs/mdriver.md lists the keys. */
#ifndef JSON_REPORT_H
#define JSON_REPORT_H

#include <stdio.h>

#include "driver/report/findings.h"

/* The totals are on the first line, and each trace is on a line of its own. */
void write_json(FILE *out, const struct findings *findings);

#endif
