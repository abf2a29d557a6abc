/*
 * junk.h - Keeps the memory above the top of the heap full of junk. An allocator that counts on
 * fresh memory being zero then fails, and one that writes above the top leaves a mark.
 */
#ifndef JUNK_H
#define JUNK_H

#include <stdbool.h>
#include <stddef.h>

/* Read as a boundary tag, one says "allocated" and the other "free". */
#define JUNK_ODD 0xa5
#define JUNK_EVEN 0x5a

/* Takes charge of a newly reserved heap of `limit` bytes. */
void junk_attach(size_t limit);

/* Covers everything that earlier passes left in the heap with `byte`. */
void junk_reset(unsigned char byte);

/* Call before the heap grows to `heap_size` bytes. Returns whether the new part was written to. */
bool junk_hand_out(size_t heap_size);

/* Has anything been written in the `reach` bytes above the top? */
bool junk_disturbed(size_t reach);

#endif
