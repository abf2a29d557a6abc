/* trace_file.c - Saves a trace, and knows an earlier one by reading it. */
#include "driver/input/trace_file.h"

#include <stdbool.h>
#include <stdio.h>

#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/input/reader.h"
#include "driver/input/trace.h"

static bool is_trace(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file)
        return false;
    struct trace trace = trace_new(path);
    const char *error = read_trace(&trace, file, &(struct texts){0});
    fclose(file);
    trace_free(&trace);
    return !error;
}

const struct file_kind trace_kind = {.name = "trace", .is_one = is_trace, .needs_backup = true};

bool trace_save(const struct trace *trace, struct outfile *file)
{
    if (!outfile_open(file))
        return false;
    trace_write(trace, file->stream);
    return outfile_commit(file);
}
