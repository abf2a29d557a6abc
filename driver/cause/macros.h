/* macros.h - Finds which lines of the allocator use which of its macros. */
#ifndef MACROS_H
#define MACROS_H

#include <stddef.h>
#include <stdint.h>

struct macro {
    uint32_t line;          /* where it is defined */
    const char *definition; /* as the preprocessor lists it: "NAME(PARAMETERS) BODY" */
};

struct macro_use {
    uint32_t line;
    const struct macro *macro;
};

struct macro_uses {
    struct macro_use *all; /* the caller frees them */
    size_t count;
};

/* A line uses the macros that it names outside comments, and those that they name in turn. */
struct macro_uses macro_uses_find(const char *text, const struct macro *macros, size_t count);

size_t macro_name_length(const struct macro *macro);

#endif
