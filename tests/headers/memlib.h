/* The least that every course's memlib.h gives an allocator. */
#include <unistd.h>
void *mem_sbrk(int incr);
void *mem_heap_lo(void);
void *mem_heap_hi(void);
size_t mem_heapsize(void);
