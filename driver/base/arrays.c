/* arrays.c - Memory for arrays. The program stops if there is none. */
#include "driver/base/base.h"

void *xcalloc(size_t count, size_t size)
{
    return or_die(calloc(count ? count : 1, size));
}

void *xreallocarray(void *array, size_t count, size_t size)
{
    return or_die(count > SIZE_MAX / size ? NULL : realloc(array, count ? count * size : 1));
}

void *with_room(void *array, size_t count, size_t *capacity, size_t element_size)
{
    if (count < *capacity)
        return array;
    *capacity = count + count / 2 + 256;
    return xreallocarray(array, *capacity, element_size);
}
