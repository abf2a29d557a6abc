/* inflate.h - Undoes the compression of a zip file's member, as RFC 1951 describes it. */
#ifndef INFLATE_H
#define INFLATE_H

#include <stdbool.h>
#include <stddef.h>

/* Returns whether `in` was sound, and gave exactly `out_size` bytes. */
bool inflate_bytes(const unsigned char *in, size_t in_size, unsigned char *out, size_t out_size);

#endif
