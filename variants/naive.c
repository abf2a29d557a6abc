/*
 * naive.c - The simplest allocator that works: every request grows the heap, and nothing is ever
 * used twice.
 *
 *     | size | payload ... | size | payload ... | size | payload ... |
 *
 * The size word lets realloc know how much to copy. Nothing is faster than this, and nothing wastes
 * more: the heap is as large as all requests together, however few blocks are live at once. Five of
 * the eleven classic traces run out of memory.
 */
#include <limits.h>
#include <string.h>

#include "config.h"
#include "memlib.h"
#include "mm.h"

#if !defined DRIVER && !defined NO_TEAM
team_t team = {
    "your team", /* team name */
    "your name", /* first member's name */
    "your id",   /* first member's id */
    "",          /* second member's name, if any */
    "",          /* second member's id */
};
#endif

/* A whole alignment unit, so that the payload after it is aligned too. */
#define HEADER_SIZE ALIGNMENT

static size_t align_up(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static size_t *size_word(void *payload)
{
    return (size_t *)((char *)payload - HEADER_SIZE);
}

int mm_init(void)
{
    return 0;
}

void *mm_malloc(size_t size)
{
    /* mem_sbrk takes an int. */
    if (size == 0 || size > INT_MAX - HEADER_SIZE - ALIGNMENT)
        return NULL;
    char *block = mem_sbrk((int)(HEADER_SIZE + align_up(size)));
    if (block == (void *)-1)
        return NULL;
    void *payload = block + HEADER_SIZE;
    *size_word(payload) = size;
    return payload;
}

void mm_free(void *ptr)
{
    (void)ptr;
}

void *mm_realloc(void *ptr, size_t size)
{
    void *moved = mm_malloc(size);
    if (ptr && moved) {
        const size_t old_size = *size_word(ptr);
        memcpy(moved, ptr, old_size < size ? old_size : size);
    }
    if (moved || size == 0)
        mm_free(ptr);
    return moved;
}
