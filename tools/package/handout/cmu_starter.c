/*
 * mm.c - The simplest allocator that works: every request grows the heap, and nothing is ever used
 * twice.
 *
 *     | size | payload ... | size | payload ... | size | payload ... |
 *
 * The size word lets realloc know how much to copy.
 */
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "memlib.h"
#include "mm.h"

#ifdef DRIVER /* The driver's names. Do not change these. */
#define malloc mm_malloc
#define free mm_free
#define realloc mm_realloc
#define calloc mm_calloc
#undef memcpy /* On macOS these two are macros already. */
#undef memset
#define memcpy mem_memcpy
#define memset mem_memset
#endif

/* Payloads are aligned to this, so a header takes as much. */
static const size_t alignment = 16;

static size_t align_up(size_t size)
{
    return (size + alignment - 1) / alignment * alignment;
}

static size_t *size_word(void *payload)
{
    return (size_t *)payload - 1;
}

bool mm_init(void)
{
    return true;
}

void *malloc(size_t size)
{
    if (size == 0 || size > INTPTR_MAX - 2 * alignment)
        return NULL;
    char *block = mem_sbrk((intptr_t)(alignment + align_up(size)));
    if (block == (void *)-1)
        return NULL;
    *size_word(block + alignment) = size;
    return block + alignment;
}

void free(void *ptr)
{
    (void)ptr;
}

void *realloc(void *ptr, size_t size)
{
    void *moved = malloc(size);
    if (ptr && moved)
        memcpy(moved, ptr, *size_word(ptr) < size ? *size_word(ptr) : size);
    if (moved || size == 0)
        free(ptr);
    return moved;
}

void *calloc(size_t count, size_t size)
{
    void *ptr = size && count <= SIZE_MAX / size ? malloc(count * size) : NULL;
    return ptr ? memset(ptr, 0, count * size) : NULL;
}

/* `./mdriver -D` calls this after every request. Return false when something is wrong. */
bool mm_checkheap(int line)
{
    (void)line;
    return mem_heapsize() % alignment == 0;
}
