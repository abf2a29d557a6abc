/* pattern.h - Fills a payload with bytes that depend on a key, and verifies them later. */
#ifndef PATTERN_H
#define PATTERN_H

#include <stddef.h>
#include <stdint.h>

/*
 * A key with this bit gives one repeated byte, the key's lowest. That is how the courses fill a
 * payload.
 */
#define PATTERN_PLAIN (UINT64_C(1) << 63)

/* Both act on payload[from] up to payload[to - 1]. */
void pattern_fill(unsigned char *payload, uint64_t key, size_t from, size_t to);

/* Returns the offset of the first wrong byte, or `to` if there is none. */
size_t pattern_mismatch(const unsigned char *payload, uint64_t key, size_t from, size_t to);

#endif
