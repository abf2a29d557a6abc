/* source_lines.h - Turns code addresses into lines of the allocator's source. */
#ifndef SOURCE_LINES_H
#define SOURCE_LINES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/run/allocator.h"

struct source_line {
    char function[64];
    char file[128]; /* without its folder */
    uint32_t line;  /* 0 if the code is not the allocator's */
};

/* Inlined code has a line for each function that it is in, innermost first. */
#define MAX_INLINED 4
struct code_place {
    struct source_line lines[MAX_INLINED];
};

/* A code address of this process, less this, is its offset in the program. */
uintptr_t load_address(void);

/*
 * Returns a place for each offset, in an array that the caller frees. `allocator` is the form whose
 * code is meant. Returns NULL if the machine has no tool for it: addr2line, or atos on a Mac.
 */
struct code_place *source_lines_find(const struct allocator *allocator, const uintptr_t *offsets,
                                     size_t count);

bool is_same_line(const struct source_line *a, const struct source_line *b);
bool is_same_function(const struct source_line *a, const struct source_line *b);

/* Such as "place (mm.c:212)". */
const char *source_place(const struct source_line *line);

/* The line's file, by the name that the user gave to make. */
const char *source_file(const struct source_line *line);

#endif
