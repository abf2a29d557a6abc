/* alike.c - Sorts the keys, so that equal ones are neighbours. */
#include "tools/grade/lib/alike.h"

#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"

struct keyed {
    uint64_t key;
    size_t index;
};

static int by_key(const void *a, const void *b)
{
    const struct keyed *left = a, *right = b;
    return left->key != right->key ? COMPARE(left->key, right->key)
                                   : COMPARE(left->index, right->index);
}

struct alike *find_alike(const uint64_t *keys, size_t count)
{
    struct keyed *sorted = new_array(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        sorted[i] = (struct keyed){keys[i], i};
    qsort(sorted, count, sizeof *sorted, by_key);

    struct alike *alike = new_array(count, sizeof *alike);
    for (size_t start = 0, end = 1; start < count; start = end++) {
        while (end < count && sorted[start].key && sorted[end].key == sorted[start].key)
            end++;
        for (size_t i = start; i < end; i++)
            alike[sorted[i].index] =
                (struct alike){.first = sorted[start].index,
                               .next = i + 1 < end ? sorted[i + 1].index : SIZE_MAX,
                               .place = i - start,
                               .count = end - start};
    }
    free(sorted);
    return alike;
}
