/* ilp32.c - Keeps all that an ILP32 allocator can point to below 4 GiB. */
#include "driver/bind/ilp32.h"

#if defined __GLIBC__ && defined __LP64__ && (defined __x86_64__ || defined __aarch64__)

#include <errno.h>
#include <malloc.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

#include "memlib.h"

#define LOW_STACK_BYTES ((size_t)8 << 20)
#define STACK_GUARD_BYTES ((size_t)1 << 20)
#define LOW_STACK_ADDRESS 0x4e000000 /* just below the heap */

#ifndef MAP_32BIT /* Only x86-64 has it. Elsewhere the address above must be free. */
#define MAP_32BIT 0
#endif

FILE *ilp32_stdout, *ilp32_stderr;
static int low_errno;

static bool is_low(const void *address)
{
    return address && (uintptr_t)address <= UINT32_MAX;
}

/* ---- The stack, and libc's data ---- */

static FILE *low_stream(int fd)
{
    FILE *stream = fdopen(fd, "w");
    if (stream)
        setvbuf(stream, NULL, _IONBF, 0);
    return stream;
}

/* libc's own streams and the environment lie high. What malloc takes from the break lies low. */
static bool move_libc_data(void)
{
    mallopt(M_MMAP_MAX, 0);
    ilp32_stdout = low_stream(STDOUT_FILENO);
    ilp32_stderr = low_stream(STDERR_FILENO);
    for (char **variable = environ; *variable; variable++) {
        char *copy = strdup(*variable);
        if (copy)
            *variable = copy;
    }
    return is_low(ilp32_stdout) && is_low(ilp32_stderr);
}

static char *new_low_stack(void)
{
    char *guard = mmap((void *)LOW_STACK_ADDRESS, STACK_GUARD_BYTES + LOW_STACK_BYTES, PROT_NONE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT, -1, 0);
    if (guard == MAP_FAILED)
        return NULL;
    char *stack = guard + STACK_GUARD_BYTES;
    const bool is_usable = is_low(stack + LOW_STACK_BYTES) &&
                           mprotect(stack, LOW_STACK_BYTES, PROT_READ | PROT_WRITE) == 0;
    return is_usable ? stack : NULL;
}

bool ilp32_on_low_stack(void (*work)(void))
{
    static char *stack;
    if (!stack && move_libc_data())
        stack = new_low_stack();
    if (!stack)
        return false;

    ucontext_t caller, low;
    getcontext(&low);
    low.uc_stack = (stack_t){.ss_sp = stack, .ss_size = LOW_STACK_BYTES};
    low.uc_link = &caller;
    makecontext(&low, work, 0);
    return swapcontext(&caller, &low) == 0;
}

/* ---- Functions that would return a high address, or be misled by junk in a register ---- */

int *ilp32_errno_location(void)
{
    return &low_errno;
}

char *ilp32_strerror(int number)
{
    static char text[128];
    snprintf(text, sizeof text, "%s", strerror(number));
    return text;
}

uint32_t ilp32_mem_sbrk(int incr)
{
    const void *start = mem_sbrk(incr);
    if (start == (void *)-1)
        low_errno = errno;
    return (uint32_t)(uintptr_t)start;
}

void *ilp32_memcpy(uint32_t to, uint32_t from, uint32_t size)
{
    return memcpy(widen(to), widen(from), size);
}

void *ilp32_memmove(uint32_t to, uint32_t from, uint32_t size)
{
    return memmove(widen(to), widen(from), size);
}

void *ilp32_memset(uint32_t to, int byte, uint32_t size)
{
    return memset(widen(to), byte, size);
}

/* ---- Functions that take a va_list, which has pointers in it ---- */

#ifdef __x86_64__
static void widen_va_list(va_list *wide, uint32_t arguments)
{
    const struct {
        uint32_t gp_offset, fp_offset, overflow_area, register_area;
    } *from = widen(arguments);
    const struct {
        uint32_t gp_offset, fp_offset;
        void *overflow_area, *register_area;
    } to = {from->gp_offset, from->fp_offset, widen(from->overflow_area),
            widen(from->register_area)};
    memcpy(wide, &to, sizeof to);
}
#else
static void widen_va_list(va_list *wide, uint32_t arguments)
{
    const struct {
        uint32_t stack, gr_top, vr_top;
        int32_t gr_offset, vr_offset;
    } *from = widen(arguments);
    const struct {
        void *stack, *gr_top, *vr_top;
        int32_t gr_offset, vr_offset;
    } to = {widen(from->stack), widen(from->gr_top), widen(from->vr_top), from->gr_offset,
            from->vr_offset};
    memcpy(wide, &to, sizeof to);
}
#endif

int ilp32_vfprintf(uint32_t out, uint32_t format, uint32_t arguments)
{
    va_list wide;
    widen_va_list(&wide, arguments);
    return vfprintf(widen(out), widen(format), wide);
}

int ilp32_vprintf(uint32_t format, uint32_t arguments)
{
    va_list wide;
    widen_va_list(&wide, arguments);
    return vprintf(widen(format), wide);
}

int ilp32_vsnprintf(uint32_t to, uint32_t size, uint32_t format, uint32_t arguments)
{
    va_list wide;
    widen_va_list(&wide, arguments);
    return vsnprintf(widen(to), size, widen(format), wide);
}

#endif
