/*
 * conditions.h - The ways in which a course's own driver is easier than ours. An allocator that
 * fails gets a second try under them. docs/second-try.md has the reasons.
 */
#ifndef CONDITIONS_H
#define CONDITIONS_H

enum condition {
    CONDITION_PLAIN_FILL, /* a payload holds the low byte of its id, not a pattern */
    CONDITION_BELOW_HEAP, /* the bytes just below the heap can be read */
    CONDITION_ZERO_HEAP,  /* the heap starts as zeros, and is never cleared again */
    CONDITION_LOW_HEAP,   /* its addresses fit in 4 bytes: the next best thing to the last one */
    CONDITION_NARROW,     /* pointers have 4 bytes */
    CONDITION_COUNT,
};

/* A set of conditions has a bit for each. */
#define WITH(condition) (1U << (condition))

#endif
