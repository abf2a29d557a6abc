/*
 * binding.c - Puts one form of the allocator in a `struct allocator`, the table through which the
 * driver calls it. tools/build/form.sh compiles this file once for each form, and defines:
 *
 *     TABLE                    the name of the table
 *     ILP32, INSTRUMENTED      what kind of form it is
 *     DEFINES_name             for each optional name that the allocator defines
 *     MM_CHECK_RETURNS_type    if it has an mm_check
 *
 * It does not include mm.h, which the user may have edited.
 */
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/run/allocator.h"
#include "memlib.h"

#ifndef TABLE
#define TABLE mm_allocator
#endif

/* A pointer and a size as the allocator has them. Under ILP32, a register's upper half is junk. */
#ifdef ILP32
#include "driver/bind/ilp32.h"
typedef uint32_t mm_pointer, mm_size;
#else
typedef void *mm_pointer;
typedef size_t mm_size;
#define widen(pointer) (pointer)
#endif

#ifdef INSTRUMENTED
#include "driver/bind/logger.h"
#undef DEFINES_mm_checkheap /* The log holds only mm_init and requests. */
#undef MM_CHECK_RETURNS_int
#undef MM_CHECK_RETURNS_void

static void start_log(void *log, uintptr_t code_start)
{
    logger_start(log, code_start, sizeof(mm_pointer));
}
#else
#define logger_call(is_init) (void)0
#define logger_return(result) (result)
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

static int call_init(void)
{
    mem_reset_brk();
    logger_call(true);
#if CMU_INTERFACE
    const int status = mm_init() ? 0 : -1;
#else
    const int status = mm_init();
#endif
    (void)logger_return(NULL);
    return status;
}

#if defined ILP32 || defined INSTRUMENTED
static bool fits(size_t size)
{
    return size == (mm_size)size;
}

static void *call_malloc(size_t size)
{
    logger_call(false);
    return logger_return(fits(size) ? widen(mm_malloc((mm_size)size)) : NULL);
}

static void call_free(void *ptr)
{
    logger_call(false);
    mm_free((mm_pointer)(uintptr_t)ptr);
    (void)logger_return(NULL);
}

#ifdef DEFINES_mm_realloc
static void *call_realloc(void *ptr, size_t size)
{
    logger_call(false);
    return logger_return(fits(size) ? widen(mm_realloc((mm_pointer)(uintptr_t)ptr, (mm_size)size))
                                    : NULL);
}
#endif

#ifdef DEFINES_mm_calloc
static void *call_calloc(size_t count, size_t size)
{
    logger_call(false);
    return logger_return(fits(count | size) ? widen(mm_calloc((mm_size)count, (mm_size)size))
                                            : NULL);
}
#endif

#else /* The timed replay calls the allocator with nothing in between. */
#define call_malloc mm_malloc
#define call_free mm_free
#define call_realloc mm_realloc
#define call_calloc mm_calloc
#endif

#ifdef DEFINES_mm_checkheap
#define CHECKER_NAME "mm_checkheap"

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
#elif defined MM_CHECK_RETURNS_int || defined MM_CHECK_RETURNS_void
#define CHECKER_NAME "mm_check"

extern const mm_pointer mm_check_address; /* from mm_check.h */

static bool call_checkheap(int line)
{
    (void)line;
#ifdef MM_CHECK_RETURNS_int
    return ((int (*)(void))(uintptr_t)mm_check_address)() != 0;
#else
    ((void (*)(void))(uintptr_t)mm_check_address)();
    return true;
#endif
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

const struct allocator TABLE = {
    .init = call_init,
    .malloc = call_malloc,
    .free = call_free,
    .pointer_bytes = sizeof(mm_pointer),
#ifdef DEFINES_mm_realloc
    .realloc = call_realloc,
#endif
#ifdef DEFINES_mm_calloc
    .calloc = call_calloc,
#endif
#ifdef CHECKER_NAME
    .checkheap = call_checkheap,
    .checker_name = CHECKER_NAME,
#endif
#ifdef DEFINES_team
    .team = read_team,
#endif
#ifdef ILP32
    .on_low_stack = ilp32_on_low_stack,
#endif
#ifdef INSTRUMENTED
    .start_log = start_log,
#endif
};
