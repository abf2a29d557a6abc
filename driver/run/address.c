/* address.c - What a bad address says about the bug that made it. */
#include "driver/run/address.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "memlib.h"

/* An access through a NULL pointer, to a field or an element, lands within this of address 0. */
#define NULL_REACH 4096

/* Farther from the heap than this, a distance tells nothing. */
#define NEARBY (UINT32_MAX - 1)

static bool is_null(uintptr_t address)
{
    return address + NULL_REACH < 2 * NULL_REACH;
}

static bool is_low_half_of_heap_pointer(uint32_t half)
{
    const uint32_t offset = half - (uint32_t)(uintptr_t)mem_heap_lo();
    return !is_null(half) && offset + NULL_REACH < mem_heapsize() + 2 * NULL_REACH;
}

bool address_is_cut(uintptr_t address)
{
    const uint64_t heap = (uintptr_t)mem_heap_lo();
    const uint64_t wide = address;
    if (heap <= UINT32_MAX || is_null(address) ||
        wide - heap + NULL_REACH < mem_heapsize() + 2 * NULL_REACH)
        return false;
    /*
     * A cut pointer has one of two forms. Its upper half may be empty. Or that half may hold the
     * low half of another heap pointer, because links that lie 4 bytes apart overwrite each other.
     * Any other upper half comes from adding a wild size to a whole pointer.
     */
    const uint32_t upper = (uint32_t)(wide >> 32);
    if ((uint32_t)heap && is_low_half_of_heap_pointer(upper))
        return true;
    return (upper == 0 || upper == UINT32_MAX) && is_low_half_of_heap_pointer((uint32_t)wide);
}

void address_describe(uintptr_t address, char *text, size_t size)
{
    const uintptr_t low = (uintptr_t)mem_heap_lo();
    const uintptr_t top = low + mem_heapsize();
    if (low <= UINT32_MAX && address <= UINT32_MAX && is_null((uintptr_t)(int32_t)address))
        address = (uintptr_t)(int32_t)address; /* A 4-byte pointer wraps around at 4 GiB. */
    if (!address)
        snprintf(text, size, "NULL");
    else if (is_null(address))
        snprintf(text, size, "NULL %c %zu", address < NULL_REACH ? '+' : '-',
                 (size_t)(address < NULL_REACH ? address : -address));
    else if (address >= low && address < top)
        snprintf(text, size, "heap offset %zu", (size_t)(address - low));
    else if (address >= top && address - top < NEARBY)
        snprintf(text, size, "%zu bytes past the top of the heap", (size_t)(address - top));
    else if (address < low && low - address < NEARBY)
        snprintf(text, size, "%zu bytes below the start of the heap", (size_t)(low - address));
    else
        snprintf(text, size, "far from the heap");
}
