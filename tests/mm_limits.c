/* mm_limits.c - What mm.c promises at its extremes. The argument names the case. */
#include <limits.h>
#include <string.h>
#include <sys/mman.h>

#include "driver/base/fatal.h"
#include "driver/base/util.h"
#include "driver/run/allocator.h"
#include "expect.h"
#include "memlib.h"
#include "mm.h"

static size_t limit;

static int refuse_quietly(int incr)
{
    EXPECT(incr >= 0);
    return (size_t)incr <= limit - mem_heapsize();
}

static void start(size_t heap_limit)
{
    mem_deinit();
    mem_set_limit(limit = heap_limit);
    mem_set_hook(refuse_quietly);
    mem_init();
    EXPECT(mm_init() == 0);
}

static void impossible_sizes(void)
{
    static const size_t sizes[] = {SIZE_MAX,    SIZE_MAX - 7,        SIZE_MAX / 2 + 1, UINT32_MAX,
                                   INT_MAX - 7, (size_t)INT_MAX + 1, INT_MAX - 40,     2 << 20};
    start(1 << 20);
    char *block = memcpy(mm_malloc(5), "kept", 5);
    const size_t heap_size = mem_heapsize();
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        EXPECT(!mm_malloc(sizes[i]) && !mm_realloc(block, sizes[i]) && !mm_realloc(NULL, sizes[i]));
        EXPECT(!mm_allocator.calloc(sizes[i], 1) && !mm_allocator.calloc(SIZE_MAX / 2 + 2, 2));
        EXPECT(strcmp(block, "kept") == 0 && mem_heapsize() == heap_size);
        mm_allocator.checkheap(0);
    }
}

/* Fills the heap with blocks of one size, each linked to the one before, and frees them again. */
static size_t fill_and_empty(size_t size)
{
    void **last = NULL;
    size_t count = 0;
    for (void **block; (block = mm_malloc(size)); last = block, count++)
        *block = last;
    mm_allocator.checkheap(0);
    while (last) {
        void **before = *last;
        mm_free(last);
        last = before;
    }
    mm_allocator.checkheap(0);
    return count * size;
}

static void full_heap(void)
{
    start(1 << 20);
    for (size_t size = 16; size < 20000; size *= 3)
        EXPECT(fill_and_empty(size) > limit / 100 * 95);
}

static void four_gibibytes(void)
{
    start((size_t)(UINT64_C(5) << 30));
    EXPECT(fill_and_empty(1 << 28) == (size_t)15 << 28);
    size_t total = 0;
    for (size_t size = 1 << 30; size >= 8; size /= 8) /* up to the last bytes, with runs up there */
        for (; mm_malloc(size == 512 ? 64 : size); total += size == 512 ? 64 : size)
            continue;
    mm_allocator.checkheap(0);
    EXPECT(total > UINT32_MAX - (16 << 20) && mem_heapsize() <= UINT32_MAX);
}

/* The bytes copied as `growers` blocks grow by small steps, with an obstacle after each. */
static void expect_linear_copying(size_t growers, bool obstacles_stay)
{
    enum { STEP = 24, FINAL_SIZE = 20000 * STEP };
    void *blocks[3] = {NULL}, *obstacle = NULL;
    size_t copied = 0;
    start(64 << 20);
    for (size_t size = STEP; size <= FINAL_SIZE; size += STEP) {
        for (size_t i = 0; i < growers; i++) {
            void *grown = mm_realloc(blocks[i], size);
            EXPECT(grown != NULL);
            copied += grown == blocks[i] ? 0 : size;
            blocks[i] = grown;
        }
        void *next = mm_malloc(400);
        if (!obstacles_stay)
            mm_free(obstacle);
        obstacle = next;
    }
    EXPECT(copied <= 10 * growers * FINAL_SIZE);
}

static void linear_copying(void)
{
    for (size_t growers = 1; growers <= 3; growers++) {
        expect_linear_copying(growers, false);
        expect_linear_copying(growers, true);
    }
}

/* Makes the heap from `first` to `last` crash a request that visits it. */
static void lock(char *first, const char *last)
{
    char *from = first - (uintptr_t)first % mem_pagesize();
    EXPECT(mprotect(from, (size_t)(last - from), PROT_NONE) == 0);
}

enum { HOLE_COUNT = 5000, HOLE = 2100, FENCE = 400 };
static char *holes[HOLE_COUNT];

/* Frees thousands of blocks that cannot coalesce. */
static void make_holes(void)
{
    start(64 << 20);
    for (size_t i = 0; i < HOLE_COUNT; i++) {
        holes[i] = mm_malloc(HOLE);
        EXPECT(mm_malloc(HOLE) != NULL);
    }
    for (size_t i = HOLE_COUNT; i-- > 0;)
        mm_free(holes[i]);
}

/* The holes are just too small. After the first requests, none waits on a stack. */
static void bounded_search(void)
{
    make_holes();
    for (size_t i = 0; i < HOLE_COUNT / 100; i++)
        EXPECT(mm_malloc(HOLE + 32) != NULL);
    lock(holes[1000], holes[HOLE_COUNT - 100]);
    for (size_t i = 0; i < HOLE_COUNT; i++)
        EXPECT((char *)mm_malloc(HOLE + 32) > holes[HOLE_COUNT - 1]);
}

/* One request flushes only the latest of the blocks that wait. */
static void bounded_flush(void)
{
    make_holes();
    lock(holes[2500], holes[HOLE_COUNT - 100]);
    EXPECT(mm_malloc(FENCE) != NULL);
}

/* After a long row of frees little waits, so a request that could use them all has little to do. */
static void free_flushes_too(void)
{
    enum { COUNT = 200000, SIZE = 28 };
    static char *blocks[COUNT];
    start(64 << 20);
    for (size_t i = 0; i < COUNT; i++)
        blocks[i] = mm_malloc(SIZE);
    EXPECT(mm_malloc(SIZE) != NULL);
    const size_t heap_size = mem_heapsize();
    for (size_t i = 0; i < COUNT; i++)
        mm_free(blocks[i]);
    lock(blocks[1000], blocks[COUNT - 1000]);
    EXPECT(mm_malloc(FENCE) != NULL && mem_heapsize() == heap_size);
    EXPECT(mm_malloc((size_t)(blocks[COUNT - 100] - blocks[500])) != NULL &&
           mem_heapsize() == heap_size);
}

/* A full heap is all free, but in thousands of blocks that wait, or in thin runs. */
static void nothing_waits_in_a_full_heap(void)
{
    start(1 << 20);
    EXPECT(fill_and_empty(FENCE) > limit / 100 * 95);
    EXPECT(mm_malloc(limit / 100 * 95) != NULL);

    static char *slots[(1 << 20) / 64];
    size_t count = 0;
    start(1 << 20);
    while ((slots[count] = mm_malloc(64)))
        memset(slots[count++], 's', 64);
    for (size_t i = 0; i < count; i++)
        if (i % 32)
            mm_free(slots[i]);
    EXPECT(fill_and_empty(FENCE) > limit / 100 * 70);
    for (size_t i = 0; i < count; i += 32) {
        const char *grown = mm_realloc(slots[i], 65);
        EXPECT(grown && grown[0] == 's' && memcmp(grown, grown + 1, 63) == 0);
    }
    mm_allocator.checkheap(0);
}

static void realloc_uses_neighbours(void)
{
    start(1 << 20);
    char *before = mm_malloc(3000), *block = mm_malloc(3000), *next = mm_malloc(3000);
    char *last = mm_malloc(3000);
    memcpy(block, "kept", 5);
    mm_free(next);
    EXPECT(mm_realloc(block, 6000) == block);
    EXPECT(mm_realloc(last, 50000) == last);
    const size_t heap_size = mem_heapsize();
    mm_free(before);
    char *slid = mm_realloc(block, 8000);
    EXPECT(slid < block && strcmp(slid, "kept") == 0);
    EXPECT(mm_realloc(last, 100) == last && mm_malloc(40000) && mem_heapsize() == heap_size);
    mm_allocator.checkheap(0);
}

/* Makes `count` blocks, each `step` bytes larger, and then `brief` that are freed at once. */
static bool gets_tables(size_t count, size_t step, size_t brief)
{
    size_t bytes = 0;
    start(1 << 20);
    char *first = mm_malloc(100);
    for (size_t i = 0; i < count; i++) {
        EXPECT(mm_malloc(20 + i * step) != NULL);
        bytes += 24 + i * step;
    }
    mm_free(first);
    for (size_t i = 0; i < brief; i++)
        mm_free(mm_malloc(20 + i % 3 * 8));
    mm_allocator.checkheap(0);
    return mem_heapsize() > bytes + bytes / 100 + 700;
}

static void late_tables(void)
{
    EXPECT(!gets_tables(45, 8, 0) && !gets_tables(100, 0, 0) && !gets_tables(10, 1024, 1000));
    EXPECT(gets_tables(50, 16, 0));   /* The heap is not tiny. */
    EXPECT(gets_tables(45, 8, 1000)); /* It is busy. */

    /* The top has room for them all. With tables, they get slots, which have no tags. */
    start(1 << 20);
    mm_free(mm_malloc(500000));
    for (size_t i = 0; i < 14000; i++)
        EXPECT(mm_malloc(32) != NULL);
    EXPECT(mem_heapsize() < 510000);
}

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {
        {"impossible_sizes", impossible_sizes},
        {"full_heap", full_heap},
        {"four_gibibytes", four_gibibytes},
        {"linear_copying", linear_copying},
        {"bounded_search", bounded_search},
        {"bounded_flush", bounded_flush},
        {"free_flushes_too", free_flushes_too},
        {"nothing_waits_in_a_full_heap", nothing_waits_in_a_full_heap},
        {"late_tables", late_tables},
        {"realloc_uses_neighbours", realloc_uses_neighbours},
    };
    for (size_t i = 0; argc == 2 && i < COUNT_OF(cases); i++) {
        if (strcmp(argv[1], cases[i].name) == 0) {
            cases[i].run();
            return 0;
        }
    }
    die("usage: mm_limits CASE");
}
