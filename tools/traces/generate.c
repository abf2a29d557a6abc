/*
 * generate.c - Writes the synthetic traces into a folder. It uses whole numbers and its own random
 * sequence only, so the files are the same bytes on every platform.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/base/arena.h"
#include "driver/base/fatal.h"
#include "driver/base/memory.h"
#include "driver/base/random.h"
#include "driver/base/text.h"
#include "driver/input/trace.h"
#include "tools/traces/builder.h"
#include "tools/traces/cmu.h"

/* Two freed neighbours must merge to serve a request as large as both. */
static void coalescing(size_t rounds, size_t size)
{
    for (size_t i = 0; i < rounds; i++) {
        const size_t first = allocate(size);
        const size_t second = allocate(size);
        release(first);
        release(second);
        release(allocate(2 * size));
    }
}

/* Blocks of uniform size, each freed at a uniform place later in the sequence. */
static void uniform(size_t blocks, size_t size_bound, uint64_t seed)
{
    /* An id's first place in `order` allocates it, and its second frees it. */
    size_t *order = new_array(2 * blocks, sizeof *order);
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
    for (size_t i = 0, next_id = 0; i < length; i++) {
        if (order[i] == next_id)
            next_id = allocate(1 + random_below(&seed, size_bound - 1)) + 1;
        else
            release(order[i]);
    }
    free(order);
}

/* Small blocks pin down holes that are each just too small for what comes next. */
static void binary(size_t pairs, size_t small, size_t large)
{
    for (size_t i = 0; i < pairs; i++) {
        allocate(small);
        allocate(large);
    }
    for (size_t i = 0; i < pairs; i++)
        release(2 * i + 1);
    for (size_t i = 0; i < pairs; i++)
        allocate(small + large);
}

/* One block keeps growing while short-lived ones get in its way. */
static void growing(size_t steps, size_t size, size_t step, size_t small)
{
    const size_t grower = allocate(size);
    allocate(small);
    for (size_t i = 1; i <= steps; i++) {
        resize(grower, size + i * step);
        release(allocate(small) - 1);
    }
}

/* Short enough to follow on paper: a split, a reused hole and a merge with both neighbours. */
static void short_splits(void)
{
    const size_t left = allocate(1000);
    const size_t middle = allocate(3000);
    const size_t right = allocate(1000);
    allocate(24);
    release(middle);
    const size_t inside = allocate(1800);
    release(left);
    release(right);
    release(inside);
    allocate(5000);
}

/* The same for realloc: a block that must move, one that can grow in place, one that shrinks. */
static void short_reallocs(void)
{
    const size_t mover = allocate(600);
    const size_t stayer = allocate(100);
    const size_t neighbour = allocate(2500);
    allocate(7);
    resize(mover, 4000);
    release(neighbour);
    resize(stayer, 2400);
    resize(mover, 50);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        die("usage: generate FOLDER");
    const char *folder = argv[1];
    builder_start(folder);

    coalescing(2400, 4095);
    save("coalescing-bal", WEIGHT_BOTH);
    uniform(2400, 32768, 1);
    save("random-bal", WEIGHT_BOTH);
    uniform(2400, 32768, 2);
    save("random2-bal", WEIGHT_BOTH);
    binary(2000, 64, 448);
    save("binary-bal", WEIGHT_BOTH);
    binary(4000, 16, 112);
    save("binary2-bal", WEIGHT_BOTH);
    growing(4799, 512, 128, 128);
    save("realloc-bal", WEIGHT_BOTH);
    growing(4799, 4092, 5, 16);
    save("realloc2-bal", WEIGHT_BOTH);
    short_splits();
    save("short1-bal", WEIGHT_BOTH);
    short_reallocs();
    save("short2-bal", WEIGHT_BOTH);
    mkdir(format_text("%s/cmu", folder), 0777);
    write_cmu_stand_ins();
    builder_finish();
    arena_free(&message_arena);
    return 0;
}
