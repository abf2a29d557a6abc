/* reader.h - Parses .rep files. docs/traces.md gives the format. */
#ifndef READER_H
#define READER_H

#include <stdbool.h>
#include <stdio.h>

#include "driver/input/trace.h"

/*
 * Adds the requests in `file` to the empty `trace`. Writes warnings and any error to `messages`, as
 * "PATH:LINE: cause", and returns false after an error.
 */
bool read_trace(struct trace *trace, FILE *file, FILE *messages);

/* Initialises `trace` from the file at `path`, or stops the program with the cause. */
void load_trace(struct trace *trace, const char *path);

/* Is the first thing in the file a header number or a request? */
bool starts_like_trace(const char *path);

#endif
