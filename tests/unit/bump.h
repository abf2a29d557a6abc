/* bump.h - A bump allocator with a bug that a test chooses. */
#ifndef BUMP_H
#define BUMP_H

#include "driver/input/trace.h"
#include "driver/run/result.h"

enum bug {
    BUG_NONE,
    BUG_SHORT_COPY,    /* realloc copies one byte too few */
    BUG_FREE_SCRIBBLE, /* to free any other block changes the last byte of the first */
    BUG_LARGE_REALLOC, /* realloc returns NULL for a size over 100, and for any realloc(NULL) */

    /* These act in the third malloc. */
    BUG_NULL,
    BUG_MISALIGNED,
    BUG_OUTSIDE,
    BUG_OVERHANG, /* the block ends above the top of the heap */
    BUG_SAME,     /* as the second block */
    BUG_INSIDE,   /* it starts in the second block */
    BUG_SCRIBBLE, /* on byte 5 of the first block */
    BUG_RESET,    /* it empties the heap */
    BUG_ABORT,
    BUG_EXIT,
};

/* Runs the checks on that allocator, with no second try. */
struct result run_with_bug(enum bug bug, const struct trace *trace);

#endif
