/*
 * confine.h - Keeps a stranger's code from all that lies outside its process. The layers are
 * Linux's Landlock and seccomp. Each holds for the calling process and all that it starts, and
 * cannot be undone. A layer that the system lacks does nothing, so ask confinement_gap first.
 */
#ifndef CONFINE_H
#define CONFINE_H

#include "driver/base/reach.h"
#include <stddef.h>

/* No other file can be opened, made or removed. Newer kernels also stop TCP, and signals to others.
 */
void confine_files(const struct reach *reach);

/*
 * Only system calls that stay inside the process still work: those for private memory, the time,
 * its own signals, and writing to what is open. Any other fails with EPERM.
 */
void confine_calls(void);

/* Lowers a limit of setrlimit for good. */
void confine_resource(int resource, size_t most);

/* Tries each layer with a call that it must refuse. Returns NULL, or what this system lacks. */
const char *confinement_gap(void);

#endif
