/* bitmap.h - Operations on ranges of bits: from bit `from` up to bit `to` - 1. */
#ifndef BITMAP_H
#define BITMAP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* All clear. Untouched parts cost no memory. Release it with free. */
uint64_t *bitmap_new(size_t bits);

void bitmap_assign(uint64_t *bitmap, size_t from, size_t to, bool value);
bool bitmap_any(const uint64_t *bitmap, size_t from, size_t to);

#endif
