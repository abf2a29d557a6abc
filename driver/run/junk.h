/* junk.h - Keeps the memory above the top of the heap full of junk bytes. */
#ifndef JUNK_H
#define JUNK_H

#include <stdbool.h>
#include <stddef.h>

/*
 * If an allocator reads these as a boundary tag, the first says "allocated" and the second "free".
 */
#define JUNK_ODD 0xa5
#define JUNK_EVEN 0x5a

/* Call it when a heap of `limit` bytes has just been reserved. */
void junk_attach(size_t limit);

/* Covers everything that earlier passes left in the heap with `byte`. */
void junk_reset(unsigned char byte);

/* Call before the heap grows to `heap_size` bytes. Returns whether the new part was written to. */
bool junk_hand_out(size_t heap_size);

/* Has anything been written in the `reach` bytes above the top? */
bool junk_disturbed(size_t reach);

#endif
