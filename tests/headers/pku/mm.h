/* The least that PKU declares: no team. */
#include "../ustc/mm.h"
extern void *mm_calloc(size_t nmemb, size_t size);
extern void mm_checkheap(int verbose);
