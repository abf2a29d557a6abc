/*
 * implicit.c - An implicit free list: the first allocator that uses freed memory again.
 *
 *     | prologue | header payload footer | header payload footer | ... | epilogue |
 *
 * Header and footer are the same 4-byte boundary tag: the block's size, with bit 0 set if it is
 * allocated. The header leads to the next block and the footer before it to the previous one, so a
 * freed block merges with its neighbours at once, in constant time. The prologue and the epilogue
 * are lone "allocated" tags that spare the code any special case at the two ends.
 *
 * There is no list but the heap itself, so a search steps over every allocated block too: good use
 * of space, at a cost that grows with the heap. -DFIT chooses the search:
 *
 *     FIRST_FIT   from the start, take the first that fits (the default)
 *     NEXT_FIT    from where the last search ended: much faster, and scatters blocks more
 *     BEST_FIT    look at all, take the tightest: the slowest, and wastes the least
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
team_t team = {"implicit", "malloclab", "malloclab", "", ""};
#endif

void mm_checkheap(int verbose);

enum { FIRST_FIT, NEXT_FIT, BEST_FIT };
#ifndef FIT
#define FIT FIRST_FIT
#endif

/* The least that the heap grows by: fewer calls of mem_sbrk, against unused space at the top. */
#define CHUNK_SIZE 4096

/* ---- Blocks ---- */

typedef uint32_t tag_t;

/* A block is known by the address of its payload. */
typedef struct block block_t;

#define OVERHEAD (2 * TAG_SIZE)
#define MIN_BLOCK 16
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

/* The tag before a block's header is the previous block's footer. */
static bool block_prev_is_free(block_t *block)
{
    return !(block_header(block)[-1] & ALLOCATED);
}

/* Only if the previous block is free: its footer is then its size. */
static block_t *block_prev(block_t *block)
{
    return (block_t *)((char *)block - block_header(block)[-1]);
}

static void block_set(block_t *block, size_t size, bool allocated)
{
    *block_header(block) = (tag_t)size | allocated;
    *block_footer(block) = (tag_t)size | allocated;
}

static block_t *first_block;
static block_t *rover; /* where the next search starts, for NEXT_FIT */

/* ---- Searching ---- */

static bool block_fits(block_t *block, size_t size)
{
    return block_is_free(block) && block_size(block) >= size;
}

/* Searches from `block` up to `stop` or the epilogue. */
static block_t *first_fit(block_t *block, const block_t *stop, size_t size)
{
    for (; block != stop && block_size(block) > 0; block = block_next(block))
        if (block_fits(block, size))
            return block;
    return NULL;
}

static block_t *next_fit(size_t size)
{
    block_t *block = first_fit(rover, NULL, size);
    return block ? block : first_fit(first_block, rover, size);
}

static block_t *best_fit(size_t size)
{
    block_t *best = NULL;
    for (block_t *block = first_block; block_size(block) > 0; block = block_next(block)) {
        if (block_fits(block, size) && (!best || block_size(block) < block_size(best)))
            best = block;
        if (best && block_size(best) == size)
            break;
    }
    return best;
}

static block_t *find_fit(size_t size)
{
    if (FIT == NEXT_FIT)
        return next_fit(size);
    return FIT == BEST_FIT ? best_fit(size) : first_fit(first_block, NULL, size);
}

/* ---- Merging, splitting and growing ---- */

/* Makes `size` bytes at `block` a free block, merged with its free neighbours. */
static block_t *release(block_t *block, size_t size)
{
    block_t *next = (block_t *)((char *)block + size);
    if (block_is_free(next))
        size += block_size(next);
    if (block_prev_is_free(block)) {
        block = block_prev(block);
        size += block_size(block);
    }
    block_set(block, size, false);
    if ((char *)rover > (char *)block && (char *)rover < (char *)block + size)
        rover = block; /* Its own block has just been swallowed. */
    return block;
}

/* Allocates the first `size` bytes of a free block. The rest stays free, if it can be a block. */
static void place(block_t *block, size_t size)
{
    const size_t rest = block_size(block) - size;
    block_set(block, rest < MIN_BLOCK ? size + rest : size, true);
    if (rest >= MIN_BLOCK)
        block_set(block_next(block), rest, false);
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
    first_block = rover = (block_t *)(start + ALIGNMENT);
    block_header(first_block)[-1] = ALLOCATED; /* the prologue */
    block_header(first_block)[0] = ALLOCATED;  /* the epilogue */
    return extend_heap(CHUNK_SIZE) ? 0 : -1;
}

void *mm_malloc(size_t size)
{
    if (size == 0 || size > MAX_REQUEST)
        return NULL;
    const size_t needed = align_up(size + OVERHEAD);
    block_t *block = find_fit(needed);
    if (!block)
        block = extend_heap(needed > CHUNK_SIZE ? needed : CHUNK_SIZE);
    if (!block)
        return NULL;
    place(block, needed);
    rover = block;
    return block;
}

void mm_free(void *ptr)
{
    if (ptr)
        release(ptr, block_size(ptr));
}

/* Always moves the block, even when it could grow where it is. */
void *mm_realloc(void *ptr, size_t size)
{
    if (!ptr)
        return mm_malloc(size);
    if (size == 0) {
        mm_free(ptr);
        return NULL;
    }
    void *moved = mm_malloc(size);
    if (!moved)
        return NULL;
    const size_t old_size = block_size(ptr) - OVERHEAD;
    memcpy(moved, ptr, old_size < size ? old_size : size);
    mm_free(ptr);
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
        require(*block_header(block) == *block_footer(block), "header and footer agree", block);
        require(!block_is_free(block) || !block_prev_is_free(block), "free neighbours are merged",
                block);
        free_count += block_is_free(block);
    }
    require((char *)block == end && !block_is_free(block), "the epilogue ends the heap", block);
    return free_count;
}

void mm_checkheap(int verbose)
{
    const size_t free_count = check_blocks();
    if (verbose)
        printf("%zu free blocks in a heap of %zu bytes\n", free_count, mem_heapsize());
}
