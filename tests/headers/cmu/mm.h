/* The least that CMU and Penn State declare. */
#include <stdbool.h>
#include <stdio.h>
extern bool mm_init(void);
extern void *mm_malloc(size_t size);
extern void mm_free(void *ptr);
extern void *mm_realloc(void *ptr, size_t size);
extern void *mm_calloc(size_t nmemb, size_t size);
extern bool mm_checkheap(int line);
