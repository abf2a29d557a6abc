/*
 * copies.h - Builds this driver again around another form of the same allocator, when a run needs
 * one. tools/build/copy.sh does the work, from the source that make saw.
 */
#ifndef COPIES_H
#define COPIES_H

#include <stdbool.h>

/*
 * Returns the path of the copy, or NULL if it cannot be built. A narrow one has 4-byte pointers,
 * and a watched one logs every access. Each is built once, and is removed when this process ends.
 */
const char *copy_program(bool narrow, bool watched);

#endif
