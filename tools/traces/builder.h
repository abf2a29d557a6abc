/* builder.h - Builds one synthetic trace after another, request by request, and saves each. */
#ifndef BUILDER_H
#define BUILDER_H

#include <stddef.h>

#include "driver/input/trace.h"

/* Call it first. The traces are saved in this folder. */
void builder_start(const char *folder);
void builder_finish(void);

/* Allocates under the next unused id, and returns that id. Ids count from 0 in each trace. */
size_t allocate(size_t size);
void resize(size_t id, size_t size);
void release(size_t id);

/* Saves the trace, with everything freed at its end, and starts the next one. */
void save(const char *name, enum weight weight);

#endif
