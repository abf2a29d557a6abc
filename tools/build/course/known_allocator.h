/*
 * known_allocator.h - What check_formula.c knows of the allocator that it has a course's driver
 * score.
 */
#ifndef KNOWN_ALLOCATOR_H
#define KNOWN_ALLOCATOR_H

#define KNOWN_HEAP_BYTES 100000

/* A request for so many bytes gets NULL. */
#define FAILING_SIZE 1

#endif
