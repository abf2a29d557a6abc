/* bump.c - Each block has its size in the 8 bytes before it, and is never used again. */
#include "tests/unit/bump.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "driver/base/util.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "memlib.h"

#define HEADER 8

static enum bug chosen_bug;
static size_t mallocs;
static char *first, *second;

static size_t *size_of(void *payload)
{
    return (size_t *)((char *)payload - HEADER);
}

static size_t padded(size_t size)
{
    return (size + HEADER - 1) / HEADER * HEADER;
}

static char *new_block(size_t size)
{
    char *start = mem_sbrk((int)(HEADER + padded(size)));
    if (start == (void *)-1)
        return NULL;
    *size_of(start + HEADER) = size;
    return start + HEADER;
}

static int bump_init(void)
{
    mem_reset_brk();
    mallocs = 0;
    return 0;
}

static void *misbehave(char *payload)
{
    switch (chosen_bug) {
    case BUG_NULL:
        return NULL;
    case BUG_MISALIGNED:
        return payload - 4;
    case BUG_OUTSIDE:
        return &mallocs;
    case BUG_OVERHANG:
        return payload + HEADER;
    case BUG_SAME:
        return second;
    case BUG_INSIDE:
        return second + HEADER;
    case BUG_SCRIBBLE:
        first[5] = 0;
        return payload;
    case BUG_RESET:
        mem_reset_brk();
        return payload;
    case BUG_ABORT:
        abort();
    case BUG_EXIT:
        _exit(3);
    default:
        return payload;
    }
}

static void *bump_malloc(size_t size)
{
    char *payload = new_block(size);
    mallocs++;
    first = mallocs == 1 ? payload : first;
    second = mallocs == 2 ? payload : second;
    return mallocs == 3 ? misbehave(payload) : payload;
}

static void bump_free(void *payload)
{
    if (chosen_bug == BUG_FREE_SCRIBBLE && payload && payload != first)
        first[*size_of(first) - 1] = 0;
}

static void *bump_realloc(void *payload, size_t size)
{
    if (chosen_bug == BUG_LARGE_REALLOC && (!payload || size > 100))
        return NULL;
    char *moved = size ? new_block(size) : NULL;
    if (moved && payload)
        memcpy(moved, payload, smaller(size, *size_of(payload)) - (chosen_bug == BUG_SHORT_COPY));
    return moved;
}

struct result run_with_bug(enum bug bug, const struct trace *trace)
{
    static const struct allocator bump = {
        .init = bump_init, .malloc = bump_malloc, .free = bump_free, .realloc = bump_realloc};
    const struct options options = {.max_heap = course.max_heap, .check_only = true};
    struct run run = run_plan(&options, trace, INFINITY);
    run.allocator = &bump;
    run.shown_replay = 0;
    chosen_bug = bug;
    return result_of(&run);
}
