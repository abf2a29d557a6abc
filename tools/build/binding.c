/*
 * binding.c - Binds the driver to the user's file. tools/build/link.sh compiles this anew for each
 * allocator, and tells it in binding.h which optional symbols that allocator defines.
 */
#include "driver/run/allocator.h"

#include "binding.h"
#include "memlib.h"

void *mm_calloc(size_t count, size_t size);
void mm_checkheap(int verbose);

/* The classic driver exports this, and some allocators read it. */
int verbose;

const char build_source[] = BUILD_SOURCE;
const char build_flags[] = BUILD_FLAGS;
const char build_root[] = BUILD_ROOT;
const char build_emulator[] = BUILD_EMULATOR;

#ifdef DEBUG
/* AddressSanitizer's leak check is of no use on a simulated heap, and fails under gdb. */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "detect_leaks=0";
}
#endif

static int init_empty_heap(void)
{
    mem_reset_brk();
    return mm_init();
}

const struct allocator mm_allocator = {
    .init = init_empty_heap,
    .malloc = mm_malloc,
    .free = mm_free,
    .realloc = mm_realloc,
#ifdef DEFINES_mm_calloc
    .calloc = mm_calloc,
#endif
#ifdef DEFINES_mm_checkheap
    .checkheap = mm_checkheap,
#endif
#ifdef DEFINES_team
    .team = &team,
#endif
};
