/*
 * allocator.h - An allocator as the driver sees it: a table of functions, and how it was built.
 * driver/bind/binding.c defines both.
 */
#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>

struct team {
    const char *name, *name1, *id1, *name2, *id2;
};

struct allocator {
    int (*init)(void); /* starts an empty heap; negative on failure */
    void *(*malloc)(size_t size);
    void (*free)(void *ptr);
    void *(*realloc)(void *ptr, size_t size); /* this and those below may be NULL */
    void *(*calloc)(size_t count, size_t size);
    bool (*checkheap)(int line); /* false if it found a fault and returned */
    const char *checker_name;
    struct team (*team)(void);

    /* With 4-byte pointers in a 64-bit program, calls `work` on a stack that they can reach. */
    void (*on_low_stack)(void (*work)(void));
};

extern const struct allocator mm_allocator;

struct build {
    const char *source, *flags; /* MM and MMFLAGS */
    const char *root, *kit;     /* the folder that make ran in, and the driver's objects there */
    const char *emulator;       /* what this program needs in front of it on that machine, or "" */
    size_t pointer_bytes;       /* the allocator's */
    size_t global_bytes;        /* only where the course takes points off for them */
    bool is_strict;
    bool is_profiled;      /* with -pg or --coverage */
    bool can_narrow;       /* a copy with 4-byte pointers can be built */
    bool needs_own_header; /* an edited mm.h, beside the file */

    /* The source that make saw: as written, and preprocessed for tools/build/copy.sh. */
    const char *text, *saved;
};

extern const struct build build;

#endif
