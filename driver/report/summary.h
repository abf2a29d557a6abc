/* summary.h - Prints the end of the report: the tables, the warnings and the score. */
#ifndef SUMMARY_H
#define SUMMARY_H

#include "driver/report/findings.h"
#include "driver/report/report.h"

void report_summary(const struct report *report, const struct findings *findings);

/* What programs read: the lines of -g and -A, or the object of --json. It comes last of all. */
void report_for_programs(const struct report *report, const struct findings *findings);

#endif
