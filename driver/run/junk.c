/*
 * junk.c - Keeps the memory above the top of the heap full of junk. An allocator that counts on
 * fresh memory being zero then fails, and one that writes above the top leaves a mark. The junk is
 * laid only a little ahead of the top, so that its cost follows the trace and not the heap limit:
 *
 *     | handed out | junk | never touched, so zero |
 *                  top    frontier                 limit
 */
#include "driver/run/junk.h"

#include <stdbool.h>
#include <string.h>

#include "driver/base/util.h"
#include "memlib.h"

#define LEAD ((size_t)64 << 10)

static size_t top, frontier, heap_limit;
static unsigned char junk;

static bool all_equal(size_t from, size_t to, unsigned char byte)
{
    const unsigned char *bytes = (const unsigned char *)mem_heap_lo() + from;
    return from >= to || (bytes[0] == byte && memcmp(bytes, bytes + 1, to - from - 1) == 0);
}

void junk_attach(size_t limit)
{
    heap_limit = limit;
    frontier = smaller(LEAD, limit);
}

void junk_reset(unsigned char byte)
{
    junk = byte;
    top = 0;
    memset(mem_heap_lo(), junk, frontier);
}

bool junk_disturbed(size_t reach)
{
    const size_t end = top + smaller(reach, heap_limit - top);
    return !all_equal(top, smaller(end, frontier), junk) || !all_equal(frontier, end, 0);
}

bool junk_hand_out(size_t heap_size)
{
    if (heap_size <= top)
        return false;
    bool disturbed = junk_disturbed(heap_size - top);
    top = heap_size;

    /* Bytes that the allocator wrote above the top are kept. They earn a warning, not a failure. */
    while (frontier < smaller(top + LEAD, heap_limit)) {
        const size_t end = smaller(frontier + LEAD, heap_limit);
        unsigned char *heap = mem_heap_lo();
        /* Write to each page before it is read. A read first would cost a second page fault. */
        for (size_t at = frontier; at < end; at += 4096)
            __atomic_fetch_or(&heap[at], 0, __ATOMIC_RELAXED);
        if (all_equal(frontier, end, 0))
            memset(heap + frontier, junk, end - frontier);
        else
            disturbed = true;
        frontier = end;
    }
    return disturbed;
}
