/* outfile.h - Writes a file whole or not at all. */
#ifndef OUTFILE_H
#define OUTFILE_H

#include <stdbool.h>
#include <stdio.h>

struct outfile {
    const char *path;
    bool may_fail; /* Then the functions return false on failure. Else they stop the program. */

    FILE *stream;
    const char *target;    /* where `path` leads, if it is a link */
    const char *temporary; /* NULL for a device or a pipe, which is written directly */
};

/* Sets the last three fields. It refuses to write over C source. */
bool outfile_open(struct outfile *file);

/* Puts what was written to `stream` in place of any earlier file. */
bool outfile_commit(struct outfile *file);

/* Stops the program now if `path` could not be written later. */
void outfile_require(const char *path);

#endif
