/* hints.h - Names the usual causes of a failure, and the command that shows it again. */
#ifndef HINTS_H
#define HINTS_H

#include "driver/input/options.h"
#include "driver/run/result.h"

/* Adds a note to `failed->error`, if an experiment gives evidence for one. */
void add_hint(struct result *failed);

/* The command that shows the failure again, or NULL. */
const char *reproduce_note(const struct result *failed, const struct options *options);

/* After a crash: how to stop there in gdb. Else NULL. */
const char *debugger_note(const struct result *failed, const struct options *options);

/* What the user types to run this driver with `flags`, and with those that affect a verdict. */
const char *driver_command(const struct options *options, const char *flags);

#endif
