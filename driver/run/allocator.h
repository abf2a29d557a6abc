/* allocator.h - An allocator as the driver sees it: a name and a table of functions. */
#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <stddef.h>

#include "mm.h"

struct allocator {
    int (*init)(void); /* starts an empty heap */
    void *(*malloc)(size_t size);
    void (*free)(void *ptr);
    void *(*realloc)(void *ptr, size_t size);
    void *(*calloc)(size_t count, size_t size); /* this and those below may be NULL */
    void (*checkheap)(int verbose);
    const team_t *team;
};

extern const struct allocator mm_allocator;

/* The file that mm_allocator was built from, its MMFLAGS, and the folder that make ran in. */
extern const char build_source[], build_flags[], build_root[];

/* The command that this program needs in front of it on the machine that built it, or "". */
extern const char build_emulator[];

#endif
