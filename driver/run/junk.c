/*
 * junk.c - An allocator that counts on fresh memory being zero fails in a heap of junk. The junk is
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

#define SMALLEST_PAGE 4096

static size_t frontier;
static unsigned char junk;

void junk_attach(void)
{
    frontier = 0;
}

void junk_reset(unsigned char byte)
{
    junk = byte;
    memset(mem_heap_lo(), junk, frontier);
}

static bool is_untouched(unsigned char *bytes, size_t size)
{
    /* Write to each page before it is read. A read first would cost a second page fault. */
    for (size_t at = 0; at < size; at += SMALLEST_PAGE)
        __atomic_fetch_or(&bytes[at], 0, __ATOMIC_RELAXED);
    return bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0;
}

void junk_extend(size_t end)
{
    while (frontier < end) {
        unsigned char *piece = (unsigned char *)mem_heap_lo() + frontier;
        const size_t size = smaller(JUNK_PIECE, end - frontier);
        if (is_untouched(piece, size))
            memset(piece, junk, size);
        frontier += size;
    }
}
