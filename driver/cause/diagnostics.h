/* diagnostics.h - The analysis of compiler diagnostics, and the search for a wrong macro. */
#ifndef DIAGNOSTICS_H
#define DIAGNOSTICS_H

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/run/outcome.h"
#include "driver/run/source_lines.h"
#include "driver/watch/execution.h"

/*
 * Suspects the lines with a warning of an unset variable or a missing return, in functions that
 * ran. `fault` is how the trace failed without instrumentation.
 */
void analyze_diagnostics(struct analysis *analysis, const struct execution *execution,
                         const struct listing *listing, enum fault fault);

/*
 * When a macro is wrong, the suspicious lines are correct ones that use it. Returns the macro that
 * they share, and that other lines which ran use least. Its line is 0 if there is none.
 */
struct source_line shared_macro(const struct analysis *suspects, const struct execution *execution,
                                const struct listing *listing);

#endif
