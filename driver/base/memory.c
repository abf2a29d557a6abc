/* memory.c - Allocates arrays, and stops the program if there is no memory. */
#include "driver/base/memory.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/fatal.h"

#define FIRST_CAPACITY 16

void *or_die(void *memory)
{
    if (!memory)
        die("out of memory");
    return memory;
}

void *new_array(size_t count, size_t size)
{
    return or_die(calloc(count ? count : 1, size)); /* calloc may return NULL for 0. */
}

void *grow_array(void *array, size_t count, size_t size)
{
    const bool is_power_of_two = (count & (count - 1)) == 0;
    if (count > 0 && (count < FIRST_CAPACITY || !is_power_of_two))
        return array;
    if (count > SIZE_MAX / 2 / size)
        die("out of memory");
    return or_die(realloc(array, (count ? 2 * count : FIRST_CAPACITY) * size));
}
