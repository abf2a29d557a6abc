/* shared.c - Zeroed memory that a parent sees its child write. */
#include "driver/base/shared.h"

#include <stddef.h>
#include <sys/mman.h>

#include "driver/base/memory.h"

struct shared shared_create(size_t size)
{
    if (!size)
        return (struct shared){0};
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return (struct shared){or_die(memory == MAP_FAILED ? NULL : memory), size};
}

void shared_destroy(struct shared *shared)
{
    if (shared->memory)
        munmap(shared->memory, shared->size);
    *shared = (struct shared){0};
}
