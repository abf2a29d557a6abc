/* lines.h - Reads a text file line by line, whichever editor and system saved it. */
#ifndef LINES_H
#define LINES_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "driver/base/unicode.h"

#define LINES_MAX_LENGTH 4096

struct lines {
    char text[LINES_MAX_LENGTH + 1]; /* ASCII: blanks of any kind are ' ', other characters '?' */
    uint32_t number;                 /* of the line in `text`, from 1 */
    const char *error;               /* why lines_next stopped, or NULL at the end of the file */

    FILE *file;
    enum encoding encoding;
    int ahead[2]; /* the next two bytes, or EOF */
    uint64_t bytes_read;
    bool after_cr;
};

void lines_open(struct lines *lines, FILE *file);

/* Puts the next line in `text`, without its line end. Returns false if there is none. */
bool lines_next(struct lines *lines);

#endif
