/* shapes.h - What the generators of traces share. They add to one trace, until it is saved. */
#ifndef SHAPES_H
#define SHAPES_H

#include "driver/input/trace.h"

/* Allocates under the next unused id, and returns that id. */
size_t allocate(size_t size);
void resize(size_t id, size_t size);
void release(size_t id);

/* Saves the trace, with everything freed at its end, and starts the next one. */
void save(const char *name, enum weight weight);

/* The stand-ins for CMU's and Penn State's traces. */
void write_cmu_stand_ins(void);

#endif
