/* changes_report.h - Prints what --baseline has found. */
#ifndef CHANGES_REPORT_H
#define CHANGES_REPORT_H

#include <stdio.h>

#include "driver/score/changes.h"
#include "driver/score/score.h"

/* `path` is the saved file. If `changes` has no traces, that was not there. */
void print_changes(FILE *out, const char *path, const struct changes *changes,
                   const struct verdict *verdict);

#endif
