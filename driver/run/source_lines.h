/* source_lines.h - Turns code addresses into lines of the allocator's source. */
#ifndef SOURCE_LINES_H
#define SOURCE_LINES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

/* What to take from a code address of this process, to get its offset in the program. */
uintptr_t load_address(void);

/*
 * Returns a new array with a place for each offset in `program`, or in this program if that is
 * NULL. Returns NULL if the machine has no tool for it: addr2line, or atos on a Mac.
 */
struct code_place *source_lines_find(const char *program, const uintptr_t *offsets, size_t count);

/* The line's file as the user knows it. */
const char *source_file(const struct source_line *line);

#endif
