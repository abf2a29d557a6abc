/*
 * explicit.c - An explicit free list: the search visits free blocks only.
 *
 *     allocated   | header | payload ...                      |
 *     free        | header | next | prev | unused ... | footer |
 *
 * The links cost nothing, since they lie where the payload was. A freed block goes to the front of
 * the one list (last in, first out), and malloc takes the first block that fits. That is far faster
 * than the implicit list, and less tight: the first fit is now any block, not the lowest one.
 *
 * Three smaller ideas win some space back. A footer is only needed to merge with a free block, so
 * an allocated block has none: a bit in the next header says that it is allocated. The first chunk
 * is tiny, so a program that needs little gets a small heap. And realloc grows into a free next
 * block.
 */
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "config.h"
#include "memlib.h"
#include "mm.h"

#if !defined DRIVER && !defined NO_TEAM
team_t team = {"explicit", "malloclab", "malloclab", "", ""};
#endif

void mm_checkheap(int verbose);

/* The least that the heap grows by: fewer calls of mem_sbrk, against unused space at the top. */
#define CHUNK_SIZE 4096
#define FIRST_CHUNK 64

/* ---- Blocks ---- */

/* The heap's bytes change type as blocks come and go, and may_alias tells the compiler so. */
typedef uint32_t __attribute__((may_alias)) tag_t;

/* A block is known by the address of its payload, which holds these links while it is free. */
typedef struct __attribute__((may_alias)) block {
    struct block *next, *prev;
} block_t;

#define OVERHEAD TAG_SIZE
#define MIN_BLOCK align_up(sizeof(block_t) + 2 * TAG_SIZE)
#define PREV_ALLOCATED 2U
#define TAG_SIZE sizeof(tag_t)
#define ALLOCATED 1U
#define MAX_REQUEST ((size_t)INT_MAX - CHUNK_SIZE) /* mem_sbrk takes an int */

static size_t align_up(size_t size)
{
    return (size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
}

static tag_t *block_header(block_t *block)
{
    return (tag_t *)block - 1;
}

static size_t block_size(block_t *block)
{
    return *block_header(block) & ~(tag_t)(ALIGNMENT - 1);
}

static bool block_is_free(block_t *block)
{
    return !(*block_header(block) & ALLOCATED);
}

static block_t *block_next(block_t *block)
{
    return (block_t *)((char *)block + block_size(block));
}

static tag_t *block_footer(block_t *block)
{
    return block_header(block_next(block)) - 1;
}

static bool block_prev_is_free(block_t *block)
{
    return !(*block_header(block) & PREV_ALLOCATED);
}

/* Only if the previous block is free: else it has no footer. */
static block_t *block_prev(block_t *block)
{
    return (block_t *)((char *)block - block_header(block)[-1]);
}

/* A free block never follows another, since they would have merged. */
static void block_set_free(block_t *block, size_t size)
{
    *block_header(block) = (tag_t)size | PREV_ALLOCATED;
    *block_footer(block) = (tag_t)size;
    *block_header(block_next(block)) &= ~PREV_ALLOCATED;
}

static void block_set_allocated(block_t *block, size_t size)
{
    *block_header(block) = (tag_t)size | ALLOCATED | (*block_header(block) & PREV_ALLOCATED);
    *block_header(block_next(block)) |= PREV_ALLOCATED;
}

/* The size of block that a request needs. Once freed, it must have room for its links. */
static size_t block_size_for(size_t request)
{
    const size_t size = align_up(request + OVERHEAD);
    return size < MIN_BLOCK ? MIN_BLOCK : size;
}

/* ---- The free list ---- */

static block_t *first_block;
static block_t *free_list;

static void list_push(block_t *block)
{
    block->prev = NULL;
    block->next = free_list;
    if (free_list)
        free_list->prev = block;
    free_list = block;
}

static void list_remove(block_t *block)
{
    if (block->prev)
        block->prev->next = block->next;
    else
        free_list = block->next;
    if (block->next)
        block->next->prev = block->prev;
}

static block_t *find_fit(size_t size)
{
    block_t *block = free_list;
    while (block && block_size(block) < size)
        block = block->next;
    return block;
}

/* ---- Merging, splitting and growing ---- */

/* Makes `size` bytes at `block` a free block, merged with its free neighbours and listed. */
static block_t *release(block_t *block, size_t size)
{
    block_t *next = (block_t *)((char *)block + size);
    if (block_is_free(next)) {
        list_remove(next);
        size += block_size(next);
    }
    if (block_prev_is_free(block)) {
        block = block_prev(block);
        list_remove(block);
        size += block_size(block);
    }
    block_set_free(block, size);
    list_push(block);
    return block;
}

/* Allocates the first `size` of the `total` unlisted bytes at `block`, and frees the rest. */
static block_t *place(block_t *block, size_t total, size_t size)
{
    if (total - size < MIN_BLOCK)
        size = total;
    block_set_allocated(block, size);
    if (size < total)
        release(block_next(block), total - size);
    return block;
}

/* Grows the heap. Returns the first new byte, or NULL. A tag cannot hold a size of 4 GiB. */
static void *heap_grow(size_t size)
{
    void *start = size > UINT32_MAX - mem_heapsize() ? (void *)-1 : mem_sbrk((int)size);
    return start == (void *)-1 ? NULL : start;
}

/* Adds `size` free bytes at the top. The old epilogue becomes their header. */
static block_t *extend_heap(size_t size)
{
    block_t *block = heap_grow(size);
    if (!block)
        return NULL;
    *block_header((block_t *)((char *)block + size)) = ALLOCATED;
    return release(block, size);
}

/* ---- The interface ---- */

int mm_init(void)
{
    char *start = heap_grow(ALIGNMENT);
    if (!start)
        return -1;
    free_list = NULL;
    first_block = (block_t *)(start + ALIGNMENT);
    *block_header(first_block) = ALLOCATED | PREV_ALLOCATED; /* the epilogue */
    return extend_heap(FIRST_CHUNK) ? 0 : -1;
}

void *mm_malloc(size_t size)
{
    if (size == 0 || size > MAX_REQUEST)
        return NULL;
    const size_t needed = block_size_for(size);
    block_t *block = find_fit(needed);
    if (!block)
        block = extend_heap(needed > CHUNK_SIZE ? needed : CHUNK_SIZE);
    if (!block)
        return NULL;
    list_remove(block);
    return place(block, block_size(block), needed);
}

void mm_free(void *ptr)
{
    if (ptr)
        release(ptr, block_size(ptr));
}

void *mm_realloc(void *ptr, size_t size)
{
    if (!ptr)
        return mm_malloc(size);
    if (size == 0) {
        mm_free(ptr);
        return NULL;
    }
    if (size > MAX_REQUEST)
        return NULL;
    const size_t needed = block_size_for(size), old_size = block_size(ptr);
    if (needed <= old_size)
        return ptr;
    block_t *next = block_next(ptr);
    if (block_is_free(next) && old_size + block_size(next) >= needed) {
        list_remove(next);
        return place(ptr, old_size + block_size(next), needed);
    }
    void *moved = mm_malloc(size);
    if (moved) {
        memcpy(moved, ptr, old_size - OVERHEAD);
        mm_free(ptr);
    }
    return moved;
}

/* ---- The heap checker ---- */

static void require(bool holds, const char *rule, const void *where)
{
    if (holds)
        return;
    fprintf(stderr, "mm_checkheap: at %p, this does not hold: %s\n", where, rule);
    abort();
}

/* Checks every block in address order, and returns how many are free. */
static size_t check_blocks(void)
{
    const char *end = (char *)mem_heap_hi() + 1;
    size_t free_count = 0;
    block_t *block = first_block;
    for (; block_size(block) > 0; block = block_next(block)) {
        require(block_size(block) >= MIN_BLOCK &&
                    block_size(block) <= (size_t)(end - (char *)block),
                "a block has a possible size", block);
        require(block_prev_is_free(block_next(block)) == block_is_free(block),
                "the next header knows whether a block is free", block);
        if (block_is_free(block)) {
            require(*block_footer(block) == block_size(block), "header and footer agree", block);
            require(!block_prev_is_free(block), "free neighbours are merged", block);
            free_count++;
        }
    }
    require((char *)block == end && !block_is_free(block), "the epilogue ends the heap", block);
    return free_count;
}

void mm_checkheap(int verbose)
{
    size_t unlisted = check_blocks();
    if (verbose)
        printf("%zu free blocks in a heap of %zu bytes\n", unlisted, mem_heapsize());
    for (block_t *prev = NULL, *block = free_list; block; prev = block, block = block->next) {
        require(block >= first_block && (void *)block < mem_heap_hi(), "links stay in the heap",
                prev);
        require(block_is_free(block) && unlisted-- > 0, "only free blocks are listed", block);
        require(block->prev == prev, "links agree in both directions", block);
    }
    require(unlisted == 0, "every free block is listed", free_list);
}
