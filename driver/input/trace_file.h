/* trace_file.h - Saves a trace as a file. */
#ifndef TRACE_FILE_H
#define TRACE_FILE_H

#include <stdbool.h>

#include "driver/base/outfile.h"
#include "driver/input/trace.h"

/* A trace may have been written by hand, or recorded, so an earlier one gets a backup. */
extern const struct file_kind trace_kind;

/* Opens, writes and commits `file`. The result is as for those steps. */
bool trace_save(const struct trace *trace, struct outfile *file);

#endif
