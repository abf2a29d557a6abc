/* util.h - Small macros and functions that C lacks. */
#ifndef UTIL_H
#define UTIL_H

#include <stdio.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* For qsort: negative if `a` is less than `b`, 0 if they are equal, else positive. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

#endif
