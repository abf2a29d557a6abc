/* shapes.h - What the generators of traces share. */
#ifndef SHAPES_H
#define SHAPES_H

#include "driver/input/trace.h"

/* Allocates under the next unused id, and returns that id. */
size_t allocate(struct trace *trace, size_t size);
void release(struct trace *trace, size_t id);

/* Saves the trace with everything freed at its end, and leaves it empty for the next one. */
void save(struct trace *trace, const char *folder, const char *name);

/* Writes the stand-ins for CMU's and Penn State's traces into FOLDER/cmu. */
void write_cmu_stand_ins(struct trace *trace, const char *folder);

#endif
