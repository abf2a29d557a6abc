/* builder.c - Holds the trace that is being built. */
#include "tools/traces/builder.h"

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/input/trace.h"
#include "driver/input/trace_file.h"

static struct trace trace;
static const char *folder;

void builder_start(const char *trace_folder)
{
    folder = trace_folder;
    trace = trace_new(folder);
}

void builder_finish(void)
{
    trace_free(&trace);
}

size_t allocate(size_t size)
{
    trace_add(&trace, REQUEST_ALLOC, trace.id_count, size);
    return trace.id_count - 1;
}

void resize(size_t id, size_t size)
{
    trace_add(&trace, REQUEST_REALLOC, id, size);
}

void release(size_t id)
{
    trace_add(&trace, REQUEST_FREE, id, 0);
}

void save(const char *name, enum weight weight)
{
    trace.weight = weight;
    trace_balance(&trace);
    struct outfile file = {.path = format_text("%s/%s.rep", folder, name), .kind = &trace_kind};
    trace_save(&trace, &file);
    trace_free(&trace);
    trace = trace_new(folder);
}
