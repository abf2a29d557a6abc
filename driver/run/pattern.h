/*
 * pattern.h - The bytes that the driver keeps in payloads. They depend on the block's key and on
 * the offset, so data that is shifted, or taken from another block, does not pass for the original.
 */
#ifndef PATTERN_H
#define PATTERN_H

#include <stddef.h>
#include <stdint.h>

/* With this in it, a key stands for its own low byte, repeated: how the courses fill a payload. */
#define PATTERN_PLAIN (UINT64_C(1) << 63)

/* Both act on payload[from] up to payload[to - 1]. */
void pattern_fill(unsigned char *payload, uint64_t key, size_t from, size_t to);

/* Returns the offset of the first wrong byte, or `to` if there is none. */
size_t pattern_mismatch(const unsigned char *payload, uint64_t key, size_t from, size_t to);

#endif
