/*
 * memory.h - Allocates arrays, and stops the program if there is no memory. Free them with free().
 */
#ifndef MEMORY_H
#define MEMORY_H

#include <stddef.h>

/* Returns `memory` if it is not NULL. */
void *or_die(void *memory);

/* Filled with zeros. */
void *new_array(size_t count, size_t size);

/*
 * Makes room for one more element in an array that has `count`, and returns the array, which may
 * have moved. The array starts as NULL, and only this function may allocate it: it doubles the room
 * when `count` is a power of two, so no one needs to remember the capacity.
 */
void *grow_array(void *array, size_t count, size_t size);

/* Adds an element to such an array, and counts it. */
#define APPEND(array, count, ...) \
    ((array) = grow_array(array, count, sizeof *(array)), (array)[count] = (__VA_ARGS__), (count)++)

#endif
