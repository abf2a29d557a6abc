/*
 * any_interface.h - Stands in for mm.h. It has the types, but leaves each declaration to the file.
 */
#define MALLOCLAB_MM_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    char *texts[5];
} team_t;
