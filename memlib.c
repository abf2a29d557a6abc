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

#include "config.h" /* first: it chooses the type of mem_sbrk */

#include "memlib.h"

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

/* Both are whole pages at any page size. */
#define GUARD ((size_t)1 << 20)
#define MARGIN ((size_t)16 << 20)

/*
 * AddressSanitizer has the heap's usual address. The heap then goes this much higher, so that its
 * addresses are still the same in every run, and have the same low 32 bits.
 */
#define SECOND_PLACE (UINT64_C(1) << 45)

/* The driver uses only the start of a giant block, and to touch the rest would take real memory. */
#define SPARSE_REACH ((size_t)1 << 20)
#define SPARSE_PIECE ((size_t)4096)

static char *heap;
static size_t heap_size;
static size_t heap_limit = MAX_HEAP;
static size_t chosen_address;
static bool reads_below, is_sparse, is_charged;
static int (*sbrk_hook)(mem_step incr);

static size_t whole_pages(size_t bytes)
{
    return (bytes + mem_pagesize() - 1) & ~(mem_pagesize() - 1);
}

static size_t writable_size(void)
{
    return whole_pages(heap_limit);
}

static size_t mapping_size(void)
{
    return GUARD + writable_size() + MARGIN + GUARD;
}

/* The address is a wish: if it is taken, the system chooses another. */
static char *map_at(uint64_t address)
{
    void *wanted = sizeof(void *) > 4 ? (void *)(uintptr_t)address : NULL;
    return mmap(wanted, mapping_size(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1,
                0);
}

static char *reserve(void)
{
    if (heap_limit > SIZE_MAX - MARGIN - 3 * GUARD) {
        errno = ENOMEM;
        return NULL;
    }
    const uint64_t address = (chosen_address ? chosen_address : HEAP_ADDRESS) - GUARD;
    char *mapping = map_at(address);
    if (sizeof(void *) > 4 && mapping != MAP_FAILED && (uintptr_t)mapping != address) {
        munmap(mapping, mapping_size());
        mapping = map_at(address + SECOND_PLACE);
    }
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

int mem_init_sparse(void)
{
    heap = reserve();
    is_sparse = heap != NULL;
#ifdef MADV_NOHUGEPAGE /* Else each touch may cost 2 MiB. */
    if (heap)
        madvise(heap, writable_size(), MADV_NOHUGEPAGE);
#endif
    return heap ? 0 : -1;
}

void mem_deinit(void)
{
    if (heap)
        munmap(heap - GUARD, mapping_size());
    heap = NULL;
    is_sparse = is_charged = false;
    heap_size = 0;
}

void mem_reset_brk(void)
{
    if (HEAP_CALL == HEAP_CALL_MPROTECT && is_charged)
        (void)mmap(heap, writable_size(), PROT_NONE,
                   MAP_FIXED | MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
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

void mem_set_hook(int (*hook)(mem_step incr))
{
    sbrk_hook = hook;
}

void mem_charge_calls(void)
{
    is_charged = true;
}

/* Makes the system call that the course's mem_sbrk makes, for what it costs. */
static void charge(size_t incr)
{
#ifdef __GLIBC__ /* Other C libraries have no sbrk that works. */
    if (HEAP_CALL == HEAP_CALL_SBRK) {
        const void *unused = sbrk((intptr_t)incr);
        (void)unused;
        return;
    }
#endif
    const size_t from = whole_pages(heap_size), to = whole_pages(heap_size + incr);
    if (to > from || HEAP_CALL == HEAP_CALL_SBRK)
        mprotect(heap + from, to - from, PROT_READ | PROT_WRITE);
}

static bool has_room(mem_step incr)
{
    return heap && incr >= 0 && (size_t)incr <= heap_limit - heap_size;
}

static void *advance(mem_step incr)
{
    char *old_top = heap + heap_size;
    if (HEAP_CALL != HEAP_CALL_NONE && is_charged)
        charge((size_t)incr);
    heap_size += (size_t)incr;
    return old_top;
}

/* Out of line, since mem_sbrk's own time counts against the allocator. */
__attribute__((noinline)) static void *sbrk_with_care(mem_step incr)
{
    if (!heap) {
        fputs("ERROR: mem_sbrk failed: there is no heap yet. Call mem_init first.\n", stderr);
    } else if (!sbrk_hook || sbrk_hook(incr)) {
        if (has_room(incr))
            return advance(incr);
        fprintf(stderr, "ERROR: mem_sbrk(%jd) failed: %s (%zu of %zu bytes in use)\n",
                (intmax_t)incr, incr < 0 ? "the heap cannot shrink" : "out of memory", heap_size,
                heap_limit);
    }
    errno = ENOMEM;
    return (void *)-1;
}

void *mem_sbrk(mem_step incr)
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

void *mem_memcpy(void *to, const void *from, size_t size)
{
    if (!is_sparse)
        return memmove(to, from, size);
    size = size < SPARSE_REACH ? size : SPARSE_REACH;
    if ((uintptr_t)to - (uintptr_t)from < size)
        return memmove(to, from, size);
    for (size_t done = 0; done < size; done += SPARSE_PIECE) { /* Equal pages stay untouched. */
        const size_t length = size - done < SPARSE_PIECE ? size - done : SPARSE_PIECE;
        if (memcmp((char *)to + done, (const char *)from + done, length) != 0)
            memmove((char *)to + done, (const char *)from + done, length);
    }
    return to;
}

void *mem_memset(void *to, int byte, size_t size)
{
    return memset(to, byte, is_sparse && size > SPARSE_REACH ? SPARSE_REACH : size);
}

#if CMU_INTERFACE

uint64_t mem_read(const void *address, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, address, size < sizeof value ? size : sizeof value);
    return value;
}

void mem_write(void *address, uint64_t value, size_t size)
{
    memcpy(address, &value, size < sizeof value ? size : sizeof value);
}

void hprobe(void *ptr, int offset, size_t count)
{
    const unsigned char *bytes = (unsigned char *)ptr + offset;
    const size_t start = (uintptr_t)bytes - (uintptr_t)heap;
    if (start > heap_size || count > heap_size - start) {
        printf("hprobe: %zu bytes at %p are not all in the heap\n", count, (const void *)bytes);
        return;
    }
    printf("%zu bytes at %p, the highest first: 0x", count, (const void *)bytes);
    while (count)
        printf("%02x", bytes[--count]);
    putchar('\n');
}

/* clang-format off */
void *mm_sbrk(intptr_t incr) { return mem_sbrk(incr); }
void *mm_heap_lo(void) { return mem_heap_lo(); }
void *mm_heap_hi(void) { return mem_heap_hi(); }
size_t mm_heapsize(void) { return mem_heapsize(); }
size_t mm_pagesize(void) { return mem_pagesize(); }
void *mm_memcpy(void *to, const void *from, size_t size) { return mem_memcpy(to, from, size); }
void *mm_memset(void *to, int byte, size_t size) { return mem_memset(to, byte, size); }
/* clang-format on */

#endif
