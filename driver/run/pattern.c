/*
 * pattern.c - The bytes that the driver keeps in payloads. They depend on the block's key and on
 * the offset, so data that is shifted, or taken from another block, does not pass for the original.
 * Each stretch is a slice of one random table. Filling is then memcpy and checking is memcmp, which
 * matters when a trace reallocates gigabytes.
 */
#include "driver/run/pattern.h"

#include <stdint.h>
#include <string.h>

#include "driver/base/random.h"
#include "driver/base/util.h"
#include "driver/run/junk.h"

#define STRETCH 4096
#define SLICE_STARTS 16384

static unsigned char table[SLICE_STARTS + STRETCH];

/* The table has no zero and no junk byte, so that a cleared or unwritten byte never looks right. */
__attribute__((constructor)) static void make_table(void)
{
    uint64_t state = 0;
    for (size_t i = 0; i < sizeof table; i++)
        while (!table[i] || table[i] == JUNK_ODD || table[i] == JUNK_EVEN)
            table[i] = (unsigned char)random_next(&state);
}

/* Returns the pattern from offset `from`, and gives the length that is in one piece. */
static const unsigned char *slice(uint64_t key, size_t from, size_t to, size_t *length)
{
    const size_t skip = from % STRETCH;
    *length = smaller(to - from, STRETCH - skip);
    static unsigned char plain[STRETCH];
    if (key & PATTERN_PLAIN)
        return memset(plain, (unsigned char)key, *length);
    uint64_t state = key << 32 ^ from / STRETCH;
    return &table[random_below(&state, SLICE_STARTS) + skip];
}

void pattern_fill(unsigned char *payload, uint64_t key, size_t from, size_t to)
{
    for (size_t length; from < to; from += length) {
        const unsigned char *bytes = slice(key, from, to, &length);
        memcpy(payload + from, bytes, length);
    }
}

size_t pattern_mismatch(const unsigned char *payload, uint64_t key, size_t from, size_t to)
{
    for (size_t length; from < to; from += length) {
        const unsigned char *bytes = slice(key, from, to, &length);
        if (memcmp(payload + from, bytes, length) != 0) {
            while (payload[from] == *bytes++)
                from++;
            return from;
        }
    }
    return to;
}
