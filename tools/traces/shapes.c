#include "shapes.h"
#include "driver/input/trace.h"

size_t allocate(struct trace *trace, size_t size)
{
    const size_t id = trace->id_count;
    trace_add(trace, REQUEST_ALLOC, id, size);
    return id;
}

void release(struct trace *trace, size_t id)
{
    trace_add(trace, REQUEST_FREE, id, 0);
}

void save(struct trace *trace, const char *folder, const char *name)
{
    char *path = format_text("%s/%s.rep", folder, name);
    trace_balance(trace);
    trace_save(trace, path);
    free(path);
    trace_destroy(trace);
    trace_init(trace, folder);
}
