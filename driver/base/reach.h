/* reach.h - The files that a confined process may use. */
#ifndef REACH_H
#define REACH_H

#include "driver/base/text.h"

/* Each is a file, or a folder with all that is below it. One that is not there is passed over. */
struct reach {
    struct texts readable, writable;
};

/* What any program needs: the system's programs, libraries and headers, and TMPDIR. */
struct reach system_reach(void);

/* Adds a program, as the shell would find it, and the libraries and headers that came with it. */
void reach_add_program(struct reach *reach, const char *name);

#endif
