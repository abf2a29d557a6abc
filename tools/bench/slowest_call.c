/*
 * slowest_call.c - Frees many blocks in a row, and then asks for other sizes. Prints the
 * microseconds of the slowest of all those calls, for each size and order of the frees.
 *
 *     slowest_call COUNT
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "clock.h"
#include "driver/base/fatal.h"
#include "driver/base/memory.h"
#include "driver/base/random.h"
#include "driver/base/util.h"
#include "driver/run/allocator.h"
#include "memlib.h"

#define HEAP_LIMIT ((size_t)1 << 30)
#define LATER_REQUESTS 1000

/* Each call keeps its best time, which leaves out the machine's interruptions and page faults. */
#define RUNS 3

static void *allocate(size_t size)
{
    void *block = mm_allocator.malloc(size);
    if (!block)
        die("a request failed");
    return block;
}

static void shuffle(void **blocks, size_t count)
{
    uint64_t seed = 1;
    for (size_t i = count; i > 1; i--) {
        const size_t other = random_below(&seed, i);
        void *block = blocks[other];
        blocks[other] = blocks[i - 1];
        blocks[i - 1] = block;
    }
}

static void time_calls(size_t count, size_t size, bool at_random, double *best_secs)
{
    static const size_t later_sizes[] = {5000, 40, 200, 1000, 100000, 72, 300};
    void **blocks = new_array(count, sizeof *blocks);
    if (mm_allocator.init() < 0)
        die("mm_init failed");
    for (size_t i = 0; i < count; i++)
        blocks[i] = allocate(size);
    if (at_random)
        shuffle(blocks, count);
    for (size_t i = 0; i < count + LATER_REQUESTS; i++) {
        const double started = clock_seconds();
        if (i < count)
            mm_allocator.free(blocks[i]);
        else
            allocate(later_sizes[(i - count) % COUNT_OF(later_sizes)]);
        best_secs[i] = fmin(best_secs[i], clock_seconds() - started);
    }
    free(blocks);
}

static double slowest_call(size_t count, size_t size, bool at_random)
{
    const size_t calls = count + LATER_REQUESTS;
    double *best_secs = new_array(calls, sizeof *best_secs), slowest = 0;
    for (size_t i = 0; i < calls; i++)
        best_secs[i] = INFINITY;
    for (int run = 0; run < RUNS; run++)
        time_calls(count, size, at_random, best_secs);
    for (size_t i = 0; i < calls; i++)
        slowest = fmax(slowest, best_secs[i]);
    free(best_secs);
    return slowest * 1e6;
}

int main(int argc, char **argv)
{
    static const size_t sizes[] = {16, 28, 100, 256, 500};
    if (argc != 2)
        die("usage: slowest_call COUNT");
    const size_t count = strtoul(argv[1], NULL, 10);
    mem_set_limit(HEAP_LIMIT);
    mem_init();
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        printf("%10.1f %10.1f  %zu frees of %zu bytes\n", slowest_call(count, sizes[i], false),
               slowest_call(count, sizes[i], true), count, sizes[i]);
    return 0;
}
