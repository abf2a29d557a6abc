/*
 * generate.c - Writes the synthetic traces into a folder. It uses whole numbers and its own random
 * sequence only, so the files are the same bytes on every platform.
 */
#include "driver/base/random.h"
#include "driver/input/trace.h"
#include "shapes.h"

/* Two freed neighbours must merge to serve a request as large as both. */
static void coalescing(struct trace *trace, size_t rounds, size_t size)
{
    for (size_t i = 0; i < rounds; i++) {
        const size_t first = allocate(trace, size);
        const size_t second = allocate(trace, size);
        release(trace, first);
        release(trace, second);
        release(trace, allocate(trace, 2 * size));
    }
}

/* Blocks of uniform size, each freed at a uniform place later in the sequence. */
static void uniform(struct trace *trace, size_t blocks, size_t size_bound, uint64_t seed)
{
    /* An id's first place in `order` allocates it, and its second frees it. */
    size_t *order = xcalloc(2 * blocks, sizeof *order);
    size_t length = blocks;
    for (size_t id = 0; id < blocks; id++)
        order[id] = id;
    size_t born = 0;
    for (size_t id = 0; id < blocks; id++, length++) {
        while (order[born] != id)
            born++;
        const size_t dies = born + 1 + random_below(&seed, length - born);
        memmove(&order[dies + 1], &order[dies], (length - dies) * sizeof *order);
        order[dies] = id;
    }
    for (size_t i = 0; i < length; i++) {
        if (order[i] == trace->id_count)
            allocate(trace, 1 + random_below(&seed, size_bound - 1));
        else
            release(trace, order[i]);
    }
    free(order);
}

/* Small blocks pin down holes that are each just too small for what comes next. */
static void binary(struct trace *trace, size_t pairs, size_t small, size_t large)
{
    for (size_t i = 0; i < pairs; i++) {
        allocate(trace, small);
        allocate(trace, large);
    }
    for (size_t i = 0; i < pairs; i++)
        release(trace, 2 * i + 1);
    for (size_t i = 0; i < pairs; i++)
        allocate(trace, small + large);
}

/* One block keeps growing while short-lived ones get in its way. */
static void growing(struct trace *trace, size_t steps, size_t size, size_t step, size_t small)
{
    const size_t grower = allocate(trace, size);
    allocate(trace, small);
    for (size_t i = 1; i <= steps; i++) {
        trace_add(trace, REQUEST_REALLOC, grower, size + i * step);
        release(trace, allocate(trace, small) - 1);
    }
}

/* Short enough to follow on paper: a split, a reused hole and a merge with both neighbours. */
static void short_splits(struct trace *trace)
{
    const size_t left = allocate(trace, 1000);
    const size_t middle = allocate(trace, 3000);
    const size_t right = allocate(trace, 1000);
    allocate(trace, 24);
    release(trace, middle);
    const size_t inside = allocate(trace, 1800);
    release(trace, left);
    release(trace, right);
    release(trace, inside);
    allocate(trace, 5000);
}

/* The same for realloc: a block that must move, one that can grow in place, one that shrinks. */
static void short_reallocs(struct trace *trace)
{
    const size_t mover = allocate(trace, 600);
    const size_t stayer = allocate(trace, 100);
    const size_t neighbour = allocate(trace, 2500);
    allocate(trace, 7);
    trace_add(trace, REQUEST_REALLOC, mover, 4000);
    release(trace, neighbour);
    trace_add(trace, REQUEST_REALLOC, stayer, 2400);
    trace_add(trace, REQUEST_REALLOC, mover, 50);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        die("usage: generate FOLDER");
    const char *folder = argv[1];
    struct trace trace;
    trace_init(&trace, folder);

    coalescing(&trace, 2400, 4095);
    save(&trace, folder, "coalescing-bal");
    uniform(&trace, 2400, 32768, 1);
    save(&trace, folder, "random-bal");
    uniform(&trace, 2400, 32768, 2);
    save(&trace, folder, "random2-bal");
    binary(&trace, 2000, 64, 448);
    save(&trace, folder, "binary-bal");
    binary(&trace, 4000, 16, 112);
    save(&trace, folder, "binary2-bal");
    growing(&trace, 4799, 512, 128, 128);
    save(&trace, folder, "realloc-bal");
    growing(&trace, 4799, 4092, 5, 16);
    save(&trace, folder, "realloc2-bal");
    short_splits(&trace);
    save(&trace, folder, "short1-bal");
    short_reallocs(&trace);
    save(&trace, folder, "short2-bal");
    write_cmu_stand_ins(&trace, folder);

    trace_destroy(&trace);
    return 0;
}
