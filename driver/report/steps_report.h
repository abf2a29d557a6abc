/* steps_report.h - Prints the pictures of --steps. */
#ifndef STEPS_REPORT_H
#define STEPS_REPORT_H

#include <stdio.h>

#include "driver/input/trace.h"
#include "driver/inspect/steps.h"

/* `conditions` says how their run differs from the one in the report, or is NULL. */
void print_steps(FILE *out, const struct trace *trace, const char *conditions,
                 const struct steps *steps);

#endif
