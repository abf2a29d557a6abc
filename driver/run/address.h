/* address.h - What a bad address says about the bug that made it. */
#ifndef ADDRESS_H
#define ADDRESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Is this what is left of a pointer into the heap after a trip through 4 bytes of memory? */
bool address_is_cut(uintptr_t address);

/* Says where the address lies, such as "24 bytes past the top of the heap". */
void address_describe(uintptr_t address, char *text, size_t size);

#endif
