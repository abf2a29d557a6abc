/* inside.h - What the watcher saw, as text: --steps and --profile. */
#ifndef INSIDE_H
#define INSIDE_H

#include "driver/inspect/profile.h"
#include "driver/inspect/steps.h"

void print_steps(FILE *out, const struct trace *trace, const struct steps *steps);
void print_profile(FILE *out, const struct result *results, size_t count,
                   const struct profile *profile);

#endif
