/*
 * narrow.h - Lets an allocator with 4-byte pointers run inside a 64-bit program.
 *
 * The allocator is compiled with -mx32, which is 64-bit code that keeps pointers in 4 bytes. It
 * works as long as all that it points to lies below 4 GiB: the program, the heap, the stack and
 * libc's data. Its calls of each NAME below go to narrow_NAME instead.
 */
#ifndef NARROW_H
#define NARROW_H

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

static inline void *widen(uint32_t pointer)
{
    return (void *)(uintptr_t)pointer;
}

void narrow_on_low_stack(void (*work)(void));

/* x32's va_list. */
struct narrow_arguments {
    uint32_t gp_offset, fp_offset, overflow_area, register_area;
};

/* tools/build/join.sh takes the names from the lines below. */
extern FILE *narrow_stdout;
extern FILE *narrow_stderr;
int *narrow___errno_location(void);
char *narrow_strerror(int number);
uint32_t narrow_mem_sbrk(int incr);
void *narrow_memcpy(uint32_t to, uint32_t from, uint32_t size);
void *narrow_memmove(uint32_t to, uint32_t from, uint32_t size);
void *narrow_memset(uint32_t to, int byte, uint32_t size);
int narrow_vfprintf(FILE *out, const char *format, const struct narrow_arguments *arguments);
int narrow_vprintf(const char *format, const struct narrow_arguments *arguments);
int narrow_vsnprintf(char *to, uint32_t size, const char *format,
                     const struct narrow_arguments *arguments);

#endif
