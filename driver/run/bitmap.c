/* bitmap.c - Operations on ranges of bits: from bit `from` up to bit `to` - 1. */
#include "driver/run/bitmap.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/memory.h"

uint64_t *bitmap_new(size_t bits)
{
    return new_array(bits / 64 + 1, sizeof(uint64_t));
}

/* The bits of word number `word` that are in the range. */
static uint64_t word_mask(size_t word, size_t from, size_t to)
{
    uint64_t mask = UINT64_MAX;
    if (word == from / 64)
        mask &= UINT64_MAX << from % 64;
    if (word == to / 64)
        mask &= ~(UINT64_MAX << to % 64);
    return mask;
}

void bitmap_assign(uint64_t *bitmap, size_t from, size_t to, bool value)
{
    for (size_t word = from / 64; word * 64 < to; word++) {
        const uint64_t mask = word_mask(word, from, to);
        bitmap[word] = value ? bitmap[word] | mask : bitmap[word] & ~mask;
    }
}

bool bitmap_any(const uint64_t *bitmap, size_t from, size_t to)
{
    for (size_t word = from / 64; word * 64 < to; word++)
        if (bitmap[word] & word_mask(word, from, to))
            return true;
    return false;
}
