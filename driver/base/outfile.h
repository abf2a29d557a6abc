/* outfile.h - Writes a file whole or not at all. Any failure stops the program with the cause. */
#ifndef OUTFILE_H
#define OUTFILE_H

#include <stdio.h>

struct outfile {
    FILE *stream;
    const char *path;
    char *target;    /* where `path` leads, if it is a link */
    char *temporary; /* NULL for a device or a pipe, which is written directly */
};

/* Stops the program now if `path` could not be written later, or names C source. */
void outfile_require(const char *path);

struct outfile outfile_open(const char *path);

/* Puts what was written to `stream` in place of any earlier file. */
void outfile_commit(struct outfile *file);

#endif
