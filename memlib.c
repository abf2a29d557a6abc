/*
 * memlib.c - The simulated heap, on one reserved mapping:
 *
 *     | guard | heap ...  break ... limit | read-only margin | guard |
 *
 * Only touched pages cost memory. A stray access faults in a guard instead of damaging the driver.
 * The margin is for reallocs that copy the new size out of the old block, and so read past the top:
 * sloppy, but the courses accept it.
 */
#ifndef _DEFAULT_SOURCE
#define _DEFAULT_SOURCE /* MAP_ANONYMOUS */
#endif

#include "memlib.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "config.h"

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

/* Both are whole pages at any page size. */
#define GUARD ((size_t)1 << 20)
#define MARGIN ((size_t)16 << 20)

static char *heap;
static size_t heap_size;
static size_t heap_limit = MAX_HEAP;
static size_t chosen_address;
static bool reads_below;
static int (*sbrk_hook)(int incr);

static size_t writable_size(void)
{
    return (heap_limit + mem_pagesize() - 1) / mem_pagesize() * mem_pagesize();
}

static size_t mapping_size(void)
{
    return GUARD + writable_size() + MARGIN + GUARD;
}

static char *reserve(void)
{
    if (heap_limit > SIZE_MAX - MARGIN - 3 * GUARD) {
        errno = ENOMEM;
        return NULL;
    }
    const uint64_t address = chosen_address ? chosen_address : HEAP_ADDRESS;
    void *wanted = sizeof(void *) > 4 ? (void *)(uintptr_t)(address - GUARD) : NULL;
    char *mapping =
        mmap(wanted, mapping_size(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapping == MAP_FAILED ||
        mprotect(mapping + GUARD, writable_size(), PROT_READ | PROT_WRITE) != 0 ||
        mprotect(mapping + GUARD + writable_size(), MARGIN, PROT_READ) != 0 ||
        (reads_below && mprotect(mapping + GUARD - mem_pagesize(), mem_pagesize(), PROT_READ) != 0))
        return NULL;
    return mapping + GUARD;
}

void mem_init(void)
{
    if (!heap)
        heap = reserve();
    if (!heap) {
        fprintf(stderr, "mem_init: cannot reserve a heap of %zu bytes: %s\n", heap_limit,
                strerror(errno));
        _exit(2);
    }
    mem_reset_brk();
}

void mem_deinit(void)
{
    if (heap)
        munmap(heap - GUARD, mapping_size());
    heap = NULL;
    heap_size = 0;
}

void mem_reset_brk(void)
{
    heap_size = 0;
}

void mem_set_limit(size_t bytes)
{
    heap_limit = bytes;
}

void mem_set_place(size_t address, int readable_below)
{
    chosen_address = address;
    reads_below = readable_below;
}

void mem_set_hook(int (*hook)(int incr))
{
    sbrk_hook = hook;
}

static bool has_room(int incr)
{
    return incr >= 0 && (size_t)incr <= heap_limit - heap_size;
}

static void *advance(int incr)
{
    char *old_top = heap + heap_size;
    heap_size += (size_t)incr;
    return old_top;
}

/* Out of line, since mem_sbrk's own time counts against the allocator. */
__attribute__((noinline)) static void *sbrk_with_care(int incr)
{
    if (!sbrk_hook || sbrk_hook(incr)) {
        if (has_room(incr))
            return advance(incr);
        fprintf(stderr, "ERROR: mem_sbrk(%d) failed: %s (%zu of %zu bytes in use)\n", incr,
                incr < 0 ? "the heap cannot shrink" : "out of memory", heap_size, heap_limit);
    }
    errno = ENOMEM;
    return (void *)-1;
}

void *mem_sbrk(int incr)
{
    return !sbrk_hook && has_room(incr) ? advance(incr) : sbrk_with_care(incr);
}

void *mem_heap_lo(void)
{
    return heap;
}

void *mem_heap_hi(void)
{
    return heap + heap_size - 1;
}

size_t mem_heapsize(void)
{
    return heap_size;
}

size_t mem_pagesize(void)
{
    return (size_t)sysconf(_SC_PAGESIZE);
}
