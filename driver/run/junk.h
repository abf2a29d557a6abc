/* junk.h - Fills the heap with junk before it is handed out. */
#ifndef JUNK_H
#define JUNK_H

#include <stddef.h>

/*
 * If an allocator reads these as a boundary tag, the first says "allocated" and the second "free".
 */
#define JUNK_ODD 0xa5
#define JUNK_EVEN 0x5a

/* Junk is laid in pieces of this size, which is whole pages on any system. */
#define JUNK_PIECE ((size_t)64 << 10)

/* Call it when a heap has just been reserved. */
void junk_attach(void);

/* Covers everything that earlier passes left in the heap with `byte`. */
void junk_reset(unsigned char byte);

/* Lays junk up to this offset in the heap. A piece that the allocator has written to is kept. */
void junk_extend(size_t end);

#endif
