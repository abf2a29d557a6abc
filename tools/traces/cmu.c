/*
 * cmu.c - Stand-ins for CMU's traces, made from their published shapes alone: the mix of sizes, the
 * peak and the kind of program. They are shorter than the course's, to keep them small.
 */
#include "tools/traces/cmu.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/base/random.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "tools/traces/builder.h"

/* The live blocks that may be freed in any order. */
struct pool {
    size_t *ids;
    size_t count;
};

/* Frees one of the `among` newest. */
static void pool_release(struct pool *pool, size_t among, uint64_t *seed)
{
    size_t *chosen = &pool->ids[pool->count - 1 - random_below(seed, smaller(among, pool->count))];
    release(*chosen);
    *chosen = pool->ids[--pool->count];
}

/* A hash table that is replaced by one twice as large when it is full. */
struct table {
    size_t id, buckets;
};

static void table_fit(struct table *table, size_t entries, size_t load)
{
    if (entries <= table->buckets * load)
        return;
    const struct table old = *table;
    table->buckets = old.buckets ? 2 * old.buckets + 1 : 3;
    table->id = allocate(8 * table->buckets);
    if (old.buckets)
        release(old.id);
}

/* A decision-diagram package: nodes and cache entries, with a collection now and then. */
static void diagram(size_t blocks, uint64_t seed)
{
    struct pool pool = {0};
    struct table table = {0};
    for (size_t i = 1; i <= blocks; i++) {
        const size_t kind = random_below(&seed, 100);
        APPEND(pool.ids, pool.count,
               allocate(kind < 56   ? 24
                        : kind < 98 ? 32
                                    : 4 + random_below(&seed, 60)));
        table_fit(&table, pool.count, 5);
        for (size_t left = i % (blocks / 5) || i == blocks ? 0 : pool.count / 3; left; left--)
            pool_release(&pool, pool.count, &seed);
    }
    free(pool.ids);
}

/* A checker of bit puzzles: records of 56 bytes and their tiny parts. Many die young. */
static void puzzle(size_t blocks, uint64_t seed)
{
    static const size_t sizes[] = {1, 1, 1, 2, 8, 8, 8, 8, 16, 56, 56, 56, 56, 56, 56, 56};
    struct pool pool = {0};
    for (size_t i = 0; i < blocks; i++) {
        APPEND(pool.ids, pool.count, allocate(sizes[random_below(&seed, COUNT_OF(sizes))]));
        if (random_below(&seed, 100) < 45)
            pool_release(&pool, random_below(&seed, 4) ? 8 : pool.count, &seed);
    }
    free(pool.ids);
}

/* Counting words: each is read into a string, which a new word keeps, along with a node. */
static void words(size_t count, size_t longest, uint64_t seed)
{
    struct table table = {0};
    for (size_t i = 0, known = 0; i < count; i++) {
        const size_t string =
            allocate(3 + random_below(&seed, longest / 2) + random_below(&seed, longest / 2));
        if (random_below(&seed, 100) >= 60 - 40 * i / count) {
            release(string);
            continue;
        }
        allocate(24);
        table_fit(&table, ++known, 5);
    }
}

/* Each doubling from `least` to `most` is as likely as any other, so sizes are skewed small. */
static size_t skewed(size_t least, size_t most, uint64_t *seed)
{
    size_t doublings = 1;
    while (least << doublings < most)
        doublings++;
    const size_t low = least << random_below(seed, doublings);
    return low + random_below(seed, smaller(low, most - low));
}

struct mix {
    size_t blocks;
    size_t percent_large, least_large, most_large;
    size_t percent_resized;
};

/* Random sizes and lifetimes. The live data rises to half way, and then falls. */
static void synthetic(struct mix mix, uint64_t seed)
{
    struct pool pool = {0};
    for (size_t i = 0; i < mix.blocks; i++) {
        const bool is_large = random_below(&seed, 100) < mix.percent_large;
        const size_t size =
            is_large ? skewed(mix.least_large, mix.most_large, &seed) : skewed(19, 256, &seed);
        if (pool.count && random_below(&seed, 100) < mix.percent_resized)
            resize(pool.ids[random_below(&seed, pool.count)], size);
        else
            APPEND(pool.ids, pool.count, allocate(size));
        if (random_below(&seed, mix.blocks) < i)
            pool_release(&pool, pool.count, &seed);
    }
    free(pool.ids);
}

void write_cmu_stand_ins(void)
{
    synthetic((struct mix){10, 30, 6, 25000, 0}, 1);
    save("cmu/short", WEIGHT_NONE);
    synthetic((struct mix){400, 30, 6, 25000, 30}, 2);
    save("cmu/resize", WEIGHT_NONE);
    diagram(2400, 3);
    save("cmu/diagram-small", WEIGHT_BOTH);
    diagram(12000, 4);
    save("cmu/diagram-large", WEIGHT_BOTH);
    puzzle(8500, 5);
    save("cmu/puzzle-small", WEIGHT_BOTH);
    puzzle(15000, 6);
    save("cmu/puzzle-large", WEIGHT_BOTH);
    words(5800, 10, 7);
    save("cmu/words-small", WEIGHT_BOTH);
    words(11000, 18, 8);
    save("cmu/words-large", WEIGHT_BOTH);
    synthetic((struct mix){12000, 50, 6, 25000, 0}, 9);
    save("cmu/mixed", WEIGHT_BOTH);
    synthetic((struct mix){16000, 0, 0, 0, 0}, 10);
    save("cmu/strings", WEIGHT_BOTH);
    synthetic((struct mix){8000, 80, 48, 50000, 0}, 11);
    save("cmu/scaled", WEIGHT_TIME);
#if SIZE_MAX > UINT32_MAX
    synthetic((struct mix){21, 80, (size_t)1 << 30, (size_t)12 << 30, 0}, 12);
    save("cmu/large-memory", WEIGHT_NONE);
    synthetic((struct mix){600, 40, (size_t)1 << 34, (size_t)1 << 54, 10}, 13);
    save("cmu/giant", WEIGHT_NONE);
#endif
}
