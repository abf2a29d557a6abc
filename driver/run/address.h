/* address.h - Describes a bad address, as a clue to the bug that made it. */
#ifndef ADDRESS_H
#define ADDRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Does it look like a pointer into the heap that was stored in 4 bytes, and lost its upper half? */
bool address_is_cut(uintptr_t address);

/* Says where the address lies, such as "24 bytes past the top of the heap". */
void address_describe(uintptr_t address, char *text, size_t size);

#endif
