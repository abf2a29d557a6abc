/* whole.c - The allocator in the file WHOLE under other names, as the peer of another. */
#ifndef WHOLE
#define WHOLE "mm.c"
#endif

#define NO_TEAM
#define mm_init whole_init
#define mm_malloc whole_malloc
#define mm_free whole_free
#define mm_realloc whole_realloc
#define mm_calloc whole_calloc
#define mm_checkheap whole_checkheap
#include WHOLE // NOLINT(bugprone-suspicious-include): the names above must apply to it

#include "driver/run/allocator.h"

static int start_afresh(void)
{
    mem_reset_brk();
    return whole_init();
}

const struct allocator whole_allocator = {
    .init = start_afresh, .malloc = whole_malloc, .free = whole_free, .realloc = whole_realloc};
