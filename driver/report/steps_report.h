/* steps_report.h - Prints the pictures of --steps. */
#ifndef STEPS_REPORT_H
#define STEPS_REPORT_H

#include <stdio.h>

#include "driver/input/trace.h"
#include "driver/inspect/steps.h"

void print_steps(FILE *out, const struct trace *trace, const struct steps *steps);

#endif
