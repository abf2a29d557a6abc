/*
 * buddy.c - The binary buddy system: every block is a power of two in size, and lies at a multiple
 * of its size.
 *
 *     offset 0       64     96    128                   256
 *            |   64   |  32  |  32  |         128         |
 *                      buddies: 64 ^ 32 = 96
 *
 *     allocated   | order | payload ...          |
 *     free        | order | next | prev | unused |
 *
 * malloc halves a larger block until it fits. The two halves are buddies, and their offsets differ
 * in one bit, so free finds a block's buddy with an XOR and needs no footer. It merges them if both
 * are free, and then tries again one size up. Both take a step for each doubling at most.
 *
 * Rounding to a power of two wastes up to half of a block, and free neighbours that are not buddies
 * never merge. That can be more than the lab's 20 MiB on the random traces.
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
team_t team = {"buddy", "malloclab", "malloclab", "", ""};
#endif

void mm_checkheap(int verbose);

/* A block of order k has 2^k bytes: from room for two links to what one mem_sbrk can give. */
#define MIN_ORDER (sizeof(void *) > 4 ? 5U : 4U)
#define MAX_ORDER 30U

/* ---- Blocks ---- */

/* The heap's bytes change type as blocks come and go, and may_alias tells the compiler so. */
typedef uint32_t __attribute__((may_alias)) tag_t;

/* A block is known by the address of its payload, which holds these links while it is free. */
typedef struct __attribute__((may_alias)) block {
    struct block *next, *prev;
} block_t;

#define TAG_SIZE sizeof(tag_t)
#define FREE 0x80U /* in a tag, beside the order */
#define MAX_REQUEST (((size_t)1 << MAX_ORDER) - TAG_SIZE)

/* Ends 4 bytes short of alignment, so that the payload after each tag is aligned. */
#define ROOTS_SIZE (((MAX_ORDER + 1) * sizeof(block_t *) / ALIGNMENT + 2) * ALIGNMENT - TAG_SIZE)

static block_t **roots; /* a free list for each order, at the start of the heap */
static char *arena;     /* the payload of the block at offset 0 */
static size_t arena_size;

static tag_t *block_tag(block_t *block)
{
    return (tag_t *)block - 1;
}

static block_t *block_at(size_t offset)
{
    return (block_t *)(arena + offset);
}

static size_t block_offset(const block_t *block)
{
    return (size_t)((const char *)block - arena);
}

static size_t order_size(tag_t order)
{
    return (size_t)1 << order;
}

static tag_t order_for(size_t request)
{
    tag_t order = MIN_ORDER;
    while (order_size(order) < request + TAG_SIZE)
        order++;
    return order;
}

/* Returns the buddy if it is in the heap, free and not split. */
static block_t *free_buddy(const block_t *block, tag_t order)
{
    const size_t offset = block_offset(block) ^ order_size(order);
    if (order == MAX_ORDER || offset >= arena_size ||
        *block_tag(block_at(offset)) != (order | FREE))
        return NULL;
    return block_at(offset);
}

/* ---- The free lists ---- */

static void list_push(block_t *block, tag_t order)
{
    *block_tag(block) = order | FREE;
    block->prev = NULL;
    block->next = roots[order];
    if (block->next)
        block->next->prev = block;
    roots[order] = block;
}

static void list_remove(const block_t *block, tag_t order)
{
    if (block->prev)
        block->prev->next = block->next;
    else
        roots[order] = block->next;
    if (block->next)
        block->next->prev = block->prev;
}

/* ---- Merging, splitting and growing ---- */

static void release(block_t *block, tag_t order)
{
    for (block_t *buddy; (buddy = free_buddy(block, order)); order++) {
        list_remove(buddy, order);
        if (buddy < block)
            block = buddy;
    }
    list_push(block, order);
}

/* Allocates from the smallest free block that is large enough. Each upper half stays free. */
static block_t *take(tag_t order)
{
    tag_t found = order;
    while (found <= MAX_ORDER && !roots[found])
        found++;
    if (found > MAX_ORDER)
        return NULL;
    block_t *block = roots[found];
    list_remove(block, found);
    while (found-- > order)
        list_push(block_at(block_offset(block) + order_size(found)), found);
    *block_tag(block) = order;
    return block;
}

/* Adds one free block at the top: of this order, or the largest that may lie at that offset. */
static bool extend_heap(tag_t order)
{
    while (arena_size % order_size(order) != 0)
        order--;
    if (mem_sbrk((int)order_size(order)) == (void *)-1)
        return false;
    block_t *block = block_at(arena_size);
    arena_size += order_size(order);
    release(block, order);
    return true;
}

/* ---- The interface ---- */

int mm_init(void)
{
    roots = mem_sbrk(ROOTS_SIZE);
    if (roots == (void *)-1)
        return -1;
    memset(roots, 0, ROOTS_SIZE);
    arena = (char *)roots + ROOTS_SIZE + TAG_SIZE;
    arena_size = 0;
    return 0;
}

void *mm_malloc(size_t size)
{
    if (size == 0 || size > MAX_REQUEST)
        return NULL;
    const tag_t order = order_for(size);
    block_t *block = take(order);
    while (!block && extend_heap(order))
        block = take(order);
    return block;
}

void mm_free(void *ptr)
{
    if (ptr)
        release(ptr, *block_tag(ptr));
}

void *mm_realloc(void *ptr, size_t size)
{
    if (!ptr)
        return mm_malloc(size);
    if (size == 0) {
        mm_free(ptr);
        return NULL;
    }
    const size_t capacity = order_size(*block_tag(ptr)) - TAG_SIZE;
    if (size <= capacity)
        return ptr;
    void *moved = mm_malloc(size);
    if (moved) {
        memcpy(moved, ptr, capacity);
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
    size_t free_count = 0;
    for (size_t offset = 0; offset < arena_size;) {
        block_t *block = block_at(offset);
        const tag_t order = *block_tag(block) & ~FREE;
        require(order >= MIN_ORDER && order <= MAX_ORDER &&
                    order_size(order) <= arena_size - offset,
                "a block has a possible order", block);
        require(offset % order_size(order) == 0, "a block lies at a multiple of its size", block);
        if (*block_tag(block) & FREE) {
            require(!free_buddy(block, order), "free buddies are merged", block);
            free_count++;
        }
        offset += order_size(order);
    }
    return free_count;
}

void mm_checkheap(int verbose)
{
    size_t unlisted = check_blocks();
    if (verbose)
        printf("%zu free blocks in a heap of %zu bytes\n", unlisted, mem_heapsize());
    for (tag_t order = MIN_ORDER; order <= MAX_ORDER; order++) {
        for (block_t *prev = NULL, *block = roots[order]; block;
             prev = block, block = block->next) {
            require(block_offset(block) < arena_size, "links stay in the heap", prev);
            require(*block_tag(block) == (order | FREE) && unlisted-- > 0,
                    "a list has free blocks of its own order", block);
            require(block->prev == prev, "links agree in both directions", block);
        }
    }
    require(unlisted == 0, "every free block is listed", roots);
}
