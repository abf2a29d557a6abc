/* The least that a course without teams declares. */
#include <stddef.h>
extern int mm_init(void);
extern void *mm_malloc(size_t);
extern void mm_free(void *);
extern void *mm_realloc(void *, size_t);
