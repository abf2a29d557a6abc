/*
 * segregated.c - Segregated fit: a free list for each power of two, so a search starts among blocks
 * of about the right size.
 *
 *     | 10 roots | prologue | block | block | ... | epilogue |
 *
 *     allocated   | header | payload ...              | footer |
 *     free        | header | next | prev | unused ... | footer |
 *
 * The lab allows no global array, so the roots are at the start of the heap. First fit within a
 * class comes close to best fit, at a fraction of its cost. -DORDER decides how close:
 *
 *     SIZE_ORDER      smallest first, which is exactly best fit (the default)
 *     LIFO_ORDER      newest first: free takes constant time, and fits are looser
 *     ADDRESS_ORDER   lowest first, which keeps the top of the heap in one piece
 *
 * -DLARGE_BLOCK=N cuts blocks of over N bytes from the back of a free block. Small and large blocks
 * then lie apart, and the small ones no longer pin down the holes that the large ones leave. It
 * only works if N falls between a program's small and large sizes: try 64, 96 and 128.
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
team_t team = {"segregated", "malloclab", "malloclab", "", ""};
#endif

void mm_checkheap(int verbose);

enum { SIZE_ORDER, LIFO_ORDER, ADDRESS_ORDER };
#ifndef ORDER
#define ORDER SIZE_ORDER
#endif

#ifndef LARGE_BLOCK
#define LARGE_BLOCK 0 /* off */
#endif

/* The least that the heap grows by: fewer calls of mem_sbrk, against unused space at the top. */
#define CHUNK_SIZE 4096

/* Class 0 has blocks up to 16 bytes, class 1 up to 32, and so on. The last has all the rest. */
#define CLASS_COUNT 10
#define FIRST_CLASS_LIMIT 16

/* ---- Blocks ---- */

/* The heap's bytes change type as blocks come and go, and may_alias tells the compiler so. */
typedef uint32_t __attribute__((may_alias)) tag_t;

/* A link is an offset from the start of the heap: 4 bytes where a pointer takes 8. 0 is none. */
typedef uint32_t __attribute__((may_alias)) link_t;

/* A block is known by the address of its payload, which holds these links while it is free. */
typedef struct __attribute__((may_alias)) {
    link_t next, prev;
} block_t;

#define OVERHEAD (2 * TAG_SIZE)
#define MIN_BLOCK align_up(sizeof(block_t) + OVERHEAD)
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

/* The size of block that a request needs. Once freed, it must have room for its links. */
static size_t block_size_for(size_t request)
{
    const size_t size = align_up(request + OVERHEAD);
    return size < MIN_BLOCK ? MIN_BLOCK : size;
}

/* ---- The free lists ---- */

static block_t *first_block;

static link_t *roots; /* a list for each class, at the start of the heap */

static block_t *block_at(link_t link)
{
    return link ? (block_t *)((char *)roots + link) : NULL;
}

static link_t link_to(const block_t *block)
{
    return block ? (link_t)((const char *)block - (const char *)roots) : 0;
}

static size_t class_of(size_t size)
{
    size_t class = 0;
    for (size_t limit = FIRST_CLASS_LIMIT; size > limit && class < CLASS_COUNT - 1; limit *= 2)
        class += 1;
    return class;
}

static bool goes_after(block_t *block, block_t *other)
{
    switch (ORDER) {
    case SIZE_ORDER:
        return block_size(block) > block_size(other);
    case ADDRESS_ORDER:
        return block > other;
    default:
        return false;
    }
}

/* Makes `next` follow `prev` in a class's list. Either may be NULL, for an end of the list. */
static void list_join(size_t class, block_t *prev, block_t *next)
{
    if (prev)
        prev->next = link_to(next);
    else
        roots[class] = link_to(next);
    if (next)
        next->prev = link_to(prev);
}

static void list_remove(block_t *block)
{
    list_join(class_of(block_size(block)), block_at(block->prev), block_at(block->next));
}

static void list_insert(block_t *block)
{
    const size_t class = class_of(block_size(block));
    block_t *prev = NULL, *next = block_at(roots[class]);
    while (next && goes_after(block, next)) {
        prev = next;
        next = block_at(next->next);
    }
    list_join(class, prev, block);
    list_join(class, block, next);
}

/* First fit, starting in the request's own class. In any later class the first block fits. */
static block_t *find_fit(size_t size)
{
    for (size_t class = class_of(size); class < CLASS_COUNT; class += 1)
        for (block_t *block = block_at(roots[class]); block; block = block_at(block->next))
            if (block_size(block) >= size)
                return block;
    return NULL;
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
    block_set(block, size, false);
    list_insert(block);
    return block;
}

/* Allocates the first `size` of the `total` unlisted bytes at `block`, and frees the rest. */
static block_t *take_front(block_t *block, size_t total, size_t size)
{
    if (total - size < MIN_BLOCK)
        size = total;
    block_set(block, size, true);
    if (size < total)
        release(block_next(block), total - size);
    return block;
}

/* The same for the last `size` bytes. */
static block_t *take_back(block_t *block, size_t total, size_t size)
{
    if (total - size < MIN_BLOCK)
        return take_front(block, total, size);
    block_t *back = (block_t *)((char *)block + total - size);
    block_set(back, size, true);
    release(block, total - size);
    return back;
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
    const size_t start_size = align_up(CLASS_COUNT * sizeof(link_t) + 2 * TAG_SIZE);
    roots = heap_grow(start_size);
    if (!roots)
        return -1;
    memset(roots, 0, start_size);
    first_block = (block_t *)((char *)roots + start_size);
    block_header(first_block)[-1] = ALLOCATED; /* the prologue */
    block_header(first_block)[0] = ALLOCATED;  /* the epilogue */
    return extend_heap(CHUNK_SIZE) ? 0 : -1;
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
    if (LARGE_BLOCK > 0 && needed > LARGE_BLOCK)
        return take_back(block, block_size(block), needed);
    return take_front(block, block_size(block), needed);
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
        return take_front(ptr, old_size + block_size(next), needed);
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
    size_t unlisted = check_blocks();
    if (verbose)
        printf("%zu free blocks in a heap of %zu bytes\n", unlisted, mem_heapsize());
    for (size_t class = 0; class < CLASS_COUNT; class += 1) {
        for (block_t *prev = NULL, *block = block_at(roots[class]); block;
             prev = block, block = block_at(block->next)) {
            require(block >= first_block && (void *)block < mem_heap_hi(), "links stay in the heap",
                    prev);
            require(block_is_free(block) && unlisted-- > 0, "only free blocks are listed", block);
            require(block->prev == link_to(prev), "links agree in both directions", block);
            require(class_of(block_size(block)) == class, "a block is in its own class", block);
            require(!prev || !goes_after(prev, block), "a list is in order", block);
        }
    }
    require(unlisted == 0, "every free block is listed", roots);
}
