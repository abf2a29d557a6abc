#include "arrays.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "driver/base/fail.h"

void *xcalloc(size_t count, size_t size)
{
    return or_die(calloc(count ? count : 1, size));
}

void *xreallocarray(void *array, size_t count, size_t size)
{
    return or_die(count > SIZE_MAX / size ? NULL : realloc(array, count ? count * size : 1));
}

void *shared_alloc(size_t size)
{
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return or_die(memory == MAP_FAILED ? NULL : memory);
}

void shared_free(void *memory, size_t size)
{
    if (memory)
        munmap(memory, size);
}

void *with_room(void *array, size_t count, size_t *capacity, size_t element_size)
{
    if (count < *capacity)
        return array;
    *capacity = count + count / 2 + 256;
    return xreallocarray(array, *capacity, element_size);
}
