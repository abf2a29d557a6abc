/* memlib.h - A simulated heap that grows like sbrk's: the allocator's only source of memory. */
#ifndef MALLOCLAB_MEMLIB_H
#define MALLOCLAB_MEMLIB_H

#include <unistd.h>

/*
 * Adds `incr` bytes, of any content, to the top of the heap and returns the first of them. If
 * `incr` is negative or the heap would pass its limit, sets ENOMEM and returns (void *)-1.
 */
void *mem_sbrk(int incr);

void *mem_heap_lo(void); /* the first byte */
void *mem_heap_hi(void); /* the last byte */
size_t mem_heapsize(void);
size_t mem_pagesize(void);

/* ---- For the driver ---- */

void mem_init(void);      /* reserves the heap, or empties the one already reserved */
void mem_deinit(void);    /* gives it back */
void mem_reset_brk(void); /* empties it, and leaves its bytes as they are */

/* Replaces MAX_HEAP. Call it while no heap is reserved. */
void mem_set_limit(size_t bytes);

/*
 * Chooses where the heap is put if that address is free, or with 0 the usual place, and whether the
 * page below it can be read. Call it while no heap is reserved.
 */
void mem_set_place(size_t address, int readable_below);

/* Shows `hook` every mem_sbrk call first. If it returns 0, that call fails without a message. */
void mem_set_hook(int (*hook)(int incr));

#endif
