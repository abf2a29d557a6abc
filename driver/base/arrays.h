/* arrays.h - Memory for arrays. The program stops if there is none. */
#ifndef ARRAYS_H
#define ARRAYS_H

#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

void *xcalloc(size_t count, size_t size);
void *xreallocarray(void *array, size_t count, size_t size);

/* Returns `array` with room for one element after the first `count`. */
void *with_room(void *array, size_t count, size_t *capacity, size_t element_size);

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

#endif
