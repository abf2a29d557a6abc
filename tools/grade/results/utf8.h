/* utf8.h - Makes source text readable to a compiler, whichever editor saved it. */
#ifndef UTF8_H
#define UTF8_H

#include <stdio.h>

/* Converts UTF-16, and drops a byte-order mark. Other text stays as it is. */
void copy_as_utf8(FILE *in, FILE *out);

#endif
