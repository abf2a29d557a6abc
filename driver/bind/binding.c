/*
 * binding.c - Binds the driver to the user's file. It is compiled anew for each allocator, and
 * binding.h tells it how that was built and which optional symbols it defines.
 *
 * It does not include mm.h, which the user may have edited.
 */
#include <stdint.h>

#include "binding.h"
#include "driver/run/allocator.h"
#include "memlib.h"

#ifdef WATCHED
#include "driver/bind/journal.h"
#undef DEFINES_mm_calloc /* The log holds only mm_init and the trace's requests. */
#undef DEFINES_mm_checkheap
#undef DEFINES_mm_check_exposed
#else
#define journal_call(is_init) (void)0
#define journal_return(result) (result)
#endif

/* A pointer or a size as the allocator has it. In a narrow one, a register's upper half is junk. */
#ifdef NARROW
#include "driver/bind/narrow.h"
typedef uint32_t mm_pointer, mm_size;
#else
typedef void *mm_pointer;
typedef size_t mm_size;
#define widen(pointer) (pointer)
#endif

#if CMU_INTERFACE
bool mm_init(void);
bool mm_checkheap(int line);
#else
int mm_init(void);
void mm_checkheap(int verbose);
#endif
mm_pointer mm_malloc(mm_size size);
void mm_free(mm_pointer ptr);
mm_pointer mm_realloc(mm_pointer ptr, mm_size size);
mm_pointer mm_calloc(mm_size count, mm_size size);

/* The classic driver exports this, and some allocators read it. */
int verbose;

const struct build build = {BUILD_FACTS};

#ifdef DEBUG
/* AddressSanitizer's leak check is of no use on a simulated heap, and fails under gdb. */
const char *__asan_default_options(void);
const char *__asan_default_options(void)
{
    return "detect_leaks=0";
}
#endif

static int call_init(void)
{
    mem_reset_brk();
    journal_call(true);
#if CMU_INTERFACE
    const int status = mm_init() ? 0 : -1;
#else
    const int status = mm_init();
#endif
    (void)journal_return(NULL);
    return status;
}

#if defined NARROW || defined WATCHED
static bool fits(size_t size)
{
    return size == (mm_size)size;
}

static void *call_malloc(size_t size)
{
    journal_call(false);
    return journal_return(fits(size) ? widen(mm_malloc((mm_size)size)) : NULL);
}

static void call_free(void *ptr)
{
    journal_call(false);
    mm_free((mm_pointer)(uintptr_t)ptr);
    (void)journal_return(NULL);
}

static inline void *call_realloc(void *ptr, size_t size)
{
    journal_call(false);
    return journal_return(fits(size) ? widen(mm_realloc((mm_pointer)(uintptr_t)ptr, (mm_size)size))
                                     : NULL);
}

static inline void *call_calloc(size_t count, size_t size)
{
    return fits(count | size) ? widen(mm_calloc((mm_size)count, (mm_size)size)) : NULL;
}
#else
#define call_malloc mm_malloc
#define call_free mm_free
#define call_realloc mm_realloc
#define call_calloc mm_calloc
#endif

#ifdef DEFINES_mm_checkheap
static bool call_checkheap(int line)
{
#if CMU_INTERFACE && !defined OWN_CHECKHEAP
    return mm_checkheap(line);
#else
    (void)line;
    mm_checkheap(0); /* What one of another type returns has no agreed meaning. */
    return true;
#endif
}
#elif defined DEFINES_mm_check_exposed
int mm_check_exposed(void);

static bool call_checkheap(int line)
{
    (void)line;
    return mm_check_exposed();
}
#endif

#ifdef DEFINES_team
/* A struct, as in mm.h: a compiler may take a bare array to be aligned to 16 bytes. */
extern const struct {
    mm_pointer texts[5];
} team;

static struct team read_team(void)
{
    const char *texts[5];
    for (size_t i = 0; i < 5; i++)
        texts[i] = (const char *)(uintptr_t)team.texts[i];
    return (struct team){texts[0], texts[1], texts[2], texts[3], texts[4]};
}
#endif

const struct allocator mm_allocator = {
    .init = call_init,
    .malloc = call_malloc,
    .free = call_free,
#ifdef DEFINES_mm_realloc
    .realloc = call_realloc,
#endif
#ifdef DEFINES_mm_calloc
    .calloc = call_calloc,
#endif
#ifdef DEFINES_mm_checkheap
    .checkheap = call_checkheap,
    .checker_name = "mm_checkheap",
#elif defined DEFINES_mm_check_exposed
    .checkheap = call_checkheap,
    .checker_name = "mm_check",
#endif
#ifdef DEFINES_team
    .team = read_team,
#endif
#ifdef NARROW
    .on_low_stack = narrow_on_low_stack,
#endif
};
