/*
 * simple_segregated.c - Simple segregated storage: all blocks of a class are the same size, and
 * stay that size for ever.
 *
 *     | roots | chunk of 32s | chunk of 256s | chunk of 32s | one 16384 | ...
 *
 *     allocated   | class | payload ...    |
 *     free        | class | next | unused  |
 *
 * A request is rounded up to a power of two. With no splitting and no merging there is nothing to
 * search and no footer: malloc pops a list and free pushes it, in a few instructions.
 *
 * Space pays for that twice. Rounding wastes up to half of a block, and memory freed in one class
 * is of no use to any other, so the heap is the sum of every class's own peak. That can be more
 * than the lab's 20 MiB on the random traces.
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
team_t team = {"simple_segregated", "malloclab", "malloclab", "", ""};
#endif

void mm_checkheap(int verbose);

/* A block of class k has 2^k bytes. The largest is what one call of mem_sbrk can give. */
#define MIN_CLASS 4
#define MAX_CLASS 30

/* A class grows by at least this: fewer calls of mem_sbrk, against unused blocks in every class. */
#define CHUNK_SIZE 4096

/* ---- Blocks ---- */

/* A block is known by the address of its payload, which holds this link while it is free. */
typedef struct block {
    struct block *next;
} block_t;

typedef uint32_t tag_t;

#define TAG_SIZE sizeof(tag_t)
#define MAX_REQUEST (((size_t)1 << MAX_CLASS) - TAG_SIZE)

/* Ends 4 bytes short of alignment, so that the payload after each tag is aligned. */
#define ROOTS_SIZE (((MAX_CLASS + 1) * sizeof(block_t *) / ALIGNMENT + 2) * ALIGNMENT - TAG_SIZE)

static block_t **roots; /* a list for each class, at the start of the heap */

static tag_t *block_class(block_t *block)
{
    return (tag_t *)block - 1;
}

static size_t class_size(tag_t class)
{
    return (size_t)1 << class;
}

static tag_t class_for(size_t request)
{
    tag_t class = MIN_CLASS;
    while (class_size(class) < request + TAG_SIZE)
        class += 1;
    return class;
}

static void push(block_t *block)
{
    block->next = roots[*block_class(block)];
    roots[*block_class(block)] = block;
}

/* Cuts a new chunk into free blocks of one class. */
static bool refill(tag_t class)
{
    const size_t size = class_size(class);
    const size_t chunk_size = size > CHUNK_SIZE ? size : CHUNK_SIZE;
    char *chunk = mem_sbrk((int)chunk_size);
    if (chunk == (void *)-1)
        return false;
    for (size_t end = chunk_size; end > 0; end -= size) {
        block_t *block = (block_t *)(chunk + end - size + TAG_SIZE);
        *block_class(block) = class;
        push(block);
    }
    return true;
}

/* ---- The interface ---- */

int mm_init(void)
{
    roots = mem_sbrk(ROOTS_SIZE);
    if (roots == (void *)-1)
        return -1;
    memset(roots, 0, ROOTS_SIZE);
    return 0;
}

void *mm_malloc(size_t size)
{
    if (size == 0 || size > MAX_REQUEST)
        return NULL;
    const tag_t class = class_for(size);
    if (!roots[class] && !refill(class))
        return NULL;
    block_t *block = roots[class];
    roots[class] = block->next;
    return block;
}

void mm_free(void *ptr)
{
    if (ptr)
        push(ptr);
}

void *mm_realloc(void *ptr, size_t size)
{
    if (!ptr)
        return mm_malloc(size);
    if (size == 0) {
        mm_free(ptr);
        return NULL;
    }
    const size_t capacity = class_size(*block_class(ptr)) - TAG_SIZE;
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

void mm_checkheap(int verbose)
{
    char *start = (char *)roots + ROOTS_SIZE, *end = (char *)mem_heap_hi() + 1;
    size_t count = 0;
    for (char *tag = start; tag < end; count++) {
        const tag_t class = *block_class((block_t *)(tag + TAG_SIZE));
        require(class >= MIN_CLASS && class <= MAX_CLASS &&
                    class_size(class) <= (size_t)(end - tag),
                "a block has a possible class", tag);
        tag += class_size(class);
    }
    if (verbose)
        printf("%zu blocks in a heap of %zu bytes\n", count, mem_heapsize());
    for (tag_t class = MIN_CLASS; class <= MAX_CLASS; class += 1) {
        for (block_t *block = roots[class]; block; block = block->next) {
            require((char *)block > start && (char *)block < end, "links stay in the heap", block);
            require(*block_class(block) == class, "a block is in its own class", block);
            require(count-- > 0, "a list has no cycle", block);
        }
    }
}
