/* memlib.h - A simulated heap that grows like sbrk's: the allocator's only source of memory. */
#ifndef MALLOCLAB_MEMLIB_H
#define MALLOCLAB_MEMLIB_H

#include <unistd.h>

#if defined CMU_INTERFACE && CMU_INTERFACE
#include <stdbool.h>
#include <stdint.h>
typedef intptr_t mem_step;
#else
typedef int mem_step;
#endif

/*
 * Adds `incr` bytes, of any content, to the top of the heap and returns the first of them. If
 * `incr` is negative, the heap would pass its limit, or mem_init has not been called, sets ENOMEM
 * and returns (void *)-1.
 */
void *mem_sbrk(mem_step incr);

void *mem_heap_lo(void); /* the first byte */
void *mem_heap_hi(void); /* the last byte */
size_t mem_heapsize(void);
size_t mem_pagesize(void);

/* Like memmove and memset. On a giant trace they act only on the first MiB. */
void *mem_memcpy(void *to, const void *from, size_t size);
void *mem_memset(void *to, int byte, size_t size);

#if defined CMU_INTERFACE && CMU_INTERFACE
/* A number of `size` bytes, 8 at most. */
uint64_t mem_read(const void *address, size_t size);
void mem_write(void *address, uint64_t value, size_t size);

/* For a debugger: prints `count` bytes from `ptr + offset`. */
void hprobe(void *ptr, int offset, size_t count);

/* Penn State's names for the same. */
void *mm_sbrk(intptr_t incr);
void *mm_heap_lo(void);
void *mm_heap_hi(void);
size_t mm_heapsize(void);
size_t mm_pagesize(void);
void *mm_memcpy(void *to, const void *from, size_t size);
void *mm_memset(void *to, int byte, size_t size);
#endif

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

/* Reserves a heap of which little will ever be touched, in place of mem_init. Returns 0 or -1. */
int mem_init_sparse(void);

/* Until mem_deinit, makes the system calls that the course's memlib makes: see HEAP_CALL. */
void mem_charge_calls(void);

/* Shows `hook` every mem_sbrk call first. If it returns 0, that call fails without a message. */
void mem_set_hook(int (*hook)(mem_step incr));

#endif
