/* reader.h - Reads trace files. docs/traces.md gives the format. */
#ifndef READER_H
#define READER_H

#include <stdbool.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/input/trace.h"

/*
 * Adds the requests in `file` to the empty `trace`, and any warnings to `warnings`. Returns NULL,
 * or the error. Each message has the form "PATH:LINE: cause".
 */
const char *read_trace(struct trace *trace, FILE *file, struct texts *warnings);

/* The same for the file at `path`. An error stops the program. */
struct trace load_trace(const char *path, struct texts *warnings);

/* Is the first thing in the file a header number or a request? */
bool starts_like_trace(const char *path);

#endif
