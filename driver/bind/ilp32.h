/*
 * ilp32.h - Lets an allocator with 4-byte pointers run inside a 64-bit program.
 *
 * The allocator is compiled for the processor's ILP32 ABI: -mx32 on x86-64, and -mabi=ilp32 on
 * aarch64. That gives 64-bit code in which an int, a long and a pointer take 4 bytes. It works as
 * long as all that it points to lies below 4 GiB: the program, the heap, the stack and libc's data.
 * ilp32.names sends some of its calls to the functions here.
 */
#ifndef ILP32_H
#define ILP32_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

static inline void *widen(uint32_t pointer)
{
    return (void *)(uintptr_t)pointer;
}

/* Calls `work` on a stack below 4 GiB. Returns false if there is no room for one. */
bool ilp32_on_low_stack(void (*work)(void));

extern FILE *ilp32_stdout;
extern FILE *ilp32_stderr;
int *ilp32_errno_location(void);
char *ilp32_strerror(int number);
uint32_t ilp32_mem_sbrk(int incr);
void *ilp32_memcpy(uint32_t to, uint32_t from, uint32_t size);
void *ilp32_memmove(uint32_t to, uint32_t from, uint32_t size);
void *ilp32_memset(uint32_t to, int byte, uint32_t size);
int ilp32_vfprintf(uint32_t out, uint32_t format, uint32_t arguments);
int ilp32_vprintf(uint32_t format, uint32_t arguments);
int ilp32_vsnprintf(uint32_t to, uint32_t size, uint32_t format, uint32_t arguments);

#endif
