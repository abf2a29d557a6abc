/* arena.h - An arena: memory for many small things that are all freed together. */
#ifndef ARENA_H
#define ARENA_H

#include <stddef.h>

/* Starts as all zeros. */
struct arena {
    void **blocks;
    size_t count;
};

/* Filled with zeros. */
void *arena_allocate(struct arena *arena, size_t size);

/* Frees all that it has handed out. It can then be used again. */
void arena_free(struct arena *arena);

#endif
