/* above_top.h - Notices a write above the top of the heap, wherever it is, and lets it happen. */
#ifndef ABOVE_TOP_H
#define ABOVE_TOP_H

#include <stdbool.h>
#include <stddef.h>

enum heap_kind {
    HEAP_OF_JUNK, /* the watch lays it, a little ahead of the top */
    HEAP_OF_ZEROS,
    HEAP_SPARSE,
};

/* Starts to watch an empty heap of at most `limit` bytes. */
void above_top_start(size_t limit, enum heap_kind kind);

/* Call it before the heap grows to `heap_size` bytes. */
void above_top_raise(size_t heap_size);

/*
 * Has there been such a write? This is quick, and may miss one that is a little above the top. That
 * one is noticed when the heap has grown, or at the end.
 */
bool above_top_is_written(void);

/* Ends the watch, and returns whether there has been any such write. */
bool above_top_finish(void);

#endif
