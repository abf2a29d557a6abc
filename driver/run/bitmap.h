/* bitmap.h - Sets and tests ranges of bits. A range is from bit `from` up to bit `to` - 1. */
#ifndef BITMAP_H
#define BITMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All clear. Parts that are never touched cost no memory. The caller frees it. */
uint64_t *bitmap_new(size_t bits);

void bitmap_assign(uint64_t *bitmap, size_t from, size_t to, bool value);
bool bitmap_any(const uint64_t *bitmap, size_t from, size_t to);

#endif
