/* arena.c - Each piece is a block of its own, so that valgrind and the sanitizers can check it. */
#include "driver/base/arena.h"

#include <stdlib.h>

#include "driver/base/memory.h"

void *arena_allocate(struct arena *arena, size_t size)
{
    void *block = new_array(size, 1);
    APPEND(arena->blocks, arena->count, block);
    return block;
}

void arena_free(struct arena *arena)
{
    for (size_t i = 0; i < arena->count; i++)
        free(arena->blocks[i]);
    free(arena->blocks);
    *arena = (struct arena){0};
}
