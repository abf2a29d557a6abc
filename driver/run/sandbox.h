/* sandbox.h - What --confine does to the driver, and to the child that runs the allocator. */
#ifndef SANDBOX_H
#define SANDBOX_H

#include <stddef.h>

#include "driver/input/options.h"
#include "driver/run/run.h"

/* Call it once the traces are read. The driver handles the child's data, so it is confined too. */
void sandbox_driver(const struct options *options);

/* Call it in the child, just before the allocator first runs. */
void sandbox_child(const struct run *run);

/* The most real memory that the child may add to what the driver has. */
size_t sandbox_memory_limit(const struct run *run);

#endif
