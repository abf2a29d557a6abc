/* allocator.h - An allocator as the driver sees it: tables of functions, and how it was built. */
#ifndef ALLOCATOR_H
#define ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct team {
    const char *name, *name1, *id1, *name2, *id2;
};

/* One compiled form of the allocator. driver/bind/binding.c fills it in. */
struct allocator {
    int (*init)(void); /* starts an empty heap; negative on failure */
    void *(*malloc)(size_t size);
    void (*free)(void *ptr);
    size_t pointer_bytes;

    /* These may be NULL. */
    void *(*realloc)(void *ptr, size_t size);
    void *(*calloc)(size_t count, size_t size);
    bool (*checkheap)(int line); /* false if it found a fault and returned */
    const char *checker_name;
    struct team (*team)(void);

    /*
     * Only with 4-byte pointers in a 64-bit program: calls `work` on a stack that they can reach.
     */
    bool (*on_low_stack)(void (*work)(void));

    /* Only if it is instrumented: says where to log, and where this program's code starts. */
    void (*start_log)(void *log, uintptr_t code_start);
};

/* The form that is scored. */
extern const struct allocator mm_allocator;

/* The forms with one width of pointer. Each is NULL if it was not built. */
struct forms {
    const struct allocator *plain, *instrumented;
};

/* A form that was linked without its names and lines, so that debuggers see only the main one. */
struct stripped_form {
    const struct allocator *allocator;
    const char *code;            /* where its code starts in this program */
    const char *file, *file_end; /* the bytes of another program, in which it has them */
    uintptr_t code_in_file;      /* where its code starts there */
};

/* tools/build/facts.sh fills this in. */
struct build {
    const char *source, *flags; /* MM and MMFLAGS */
    const char *sources;        /* MMSRCS */
    const char *cflags;         /* CFLAGS, unless they are the usual ones */
    const char *root;           /* the folder that make ran in */
    const char *emulator;       /* what this program needs in front of it on that machine, or "" */
    struct forms main;          /* `plain` is mm_allocator */
    struct forms ilp32;         /* for a second try with 4-byte pointers */
    const struct stripped_form *stripped_forms; /* up to one whose `allocator` is NULL */
    size_t global_bytes; /* only where the course takes points off for them */
    bool is_debug;       /* by `make debug` */
    bool is_strict;
    bool is_handout;       /* or a grader: its traces are the course's */
    bool is_profiled;      /* with -pg or --coverage */
    bool can_build_ilp32;  /* `make BITS=x32` works on that machine */
    bool needs_own_header; /* an edited mm.h, beside the file */

    const char *files; /* its source files and their headers: each name between two newlines */
    const char *diagnostics;  /* what tools/build/diagnostics.sh printed */
    const char *broken_rules; /* a line for each, or "" */
    const char *text;         /* of MM, as make saw it */
};

extern const struct build build;

#endif
