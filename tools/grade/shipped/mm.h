/*
 * mm.h - What an allocator gives the driver.
 *
 * More functions are optional, and the driver uses them if they are there:
 *
 *     void *mm_calloc(size_t count, size_t size);
 *     void mm_checkheap(int verbose);
 *     int mm_check(void);              in its place: returns nonzero if the heap is consistent
 *
 * The classic header does not declare them, so allocators use those names with any signature.
 */
#ifndef MALLOCLAB_MM_H
#define MALLOCLAB_MM_H

#include <stdio.h>

#if defined CMU_INTERFACE && CMU_INTERFACE
#include <stdbool.h>

/* Starts a new, empty heap and forgets any earlier one. Returns true, or false on failure. */
bool mm_init(void);

/* Returns false if the heap is not sound. `line` says where the call is. */
#ifndef OWN_CHECKHEAP /* The build sets this for a file that gives mm_checkheap another type. */
bool mm_checkheap(int line);
#endif

#else

/* Starts a new, empty heap and forgets any earlier one. Returns 0, or -1 on failure. */
int mm_init(void);

#if defined DRIVER && !defined OWN_CHECKHEAP
void mm_checkheap(int verbose);
#endif

#endif

void *mm_malloc(size_t size);
void mm_free(void *ptr);
void *mm_realloc(void *ptr, size_t size);

#ifdef DRIVER /* Courses that build with -DDRIVER do declare the optional two. */
void *mm_calloc(size_t count, size_t size);
#endif

/* Who wrote the allocator. A team of one leaves the second name and id empty. */
typedef struct {
    char *teamname;
    char *name1;
    char *id1;
    char *name2;
    char *id2;
} team_t;

extern team_t team;

#endif
