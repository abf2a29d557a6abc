/* profile_report.h - Prints the counts of --profile. */
#ifndef PROFILE_REPORT_H
#define PROFILE_REPORT_H

#include <stdio.h>

#include "driver/inspect/profile.h"
#include "driver/run/result.h"

void print_profile(FILE *out, const struct result *results, size_t count,
                   const struct profile *profile);

#endif
