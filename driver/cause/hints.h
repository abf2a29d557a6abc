/*
 * hints.h - Usual causes of a failure, each named only where an experiment shows it, and
 * the command that shows the failure again.
 */
#ifndef HINTS_H
#define HINTS_H

#include "driver/run/result.h"

/* Adds a note to `failed->error`, if there is evidence. */
void add_hint(struct result *failed);

/* Returns a new note, or NULL. */
char *reproduce_note(const struct result *failed, const struct options *options);

/* A new string: what the user types to run this driver, with the flags that shaped this run. */
char *driver_command(const struct options *options, const char *flags);

#endif
