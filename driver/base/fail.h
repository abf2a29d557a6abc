/* util.h - Ways to stop with a message, and memory and text that are had or stop the program. */
#ifndef UTIL_H
#define UTIL_H

#include <stddef.h>
#include <stdint.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))
#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

enum exit_status { STATUS_OK, STATUS_FAILED, STATUS_BAD_CALL };

/* Prints one line on standard error and exits with STATUS_BAD_CALL. */
PRINTF_LIKE(1) _Noreturn void die(const char *format, ...);

void *xcalloc(size_t count, size_t size);
void *xreallocarray(void *array, size_t count, size_t size);

/* Zeroed memory that a parent sees its child write. */
void *shared_alloc(size_t size);
void shared_free(void *memory, size_t size);

/* Returns a new string. */
PRINTF_LIKE(1) char *format_text(const char *format, ...);

/* Adds to the string in `buffer` as much as fits in `size` bytes. */
PRINTF_LIKE(3) void append_text(char *buffer, size_t size, const char *format, ...);

/* The next number of the SplitMix64 sequence: the same on every platform. */
static inline uint64_t random_next(uint64_t *state)
{
    uint64_t x = *state += UINT64_C(0x9e3779b97f4a7c15);
    x = (x ^ (x >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    x = (x ^ (x >> 27)) * UINT64_C(0x94d049bb133111eb);
    return x ^ (x >> 31);
}

/* A number from 0 to bound - 1. */
static inline size_t random_below(uint64_t *state, size_t bound)
{
    return (size_t)(random_next(state) % bound);
}

#endif
