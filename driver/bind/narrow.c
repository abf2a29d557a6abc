#include <malloc.h>
#include <sys/mman.h>
#include <ucontext.h>

#include "driver/base/base.h"
#include "driver/bind/narrow.h"
#include "memlib.h"

#define LOW_STACK_BYTES ((size_t)8 << 20)
#define STACK_GUARD_BYTES ((size_t)1 << 20)
#define LOW_STACK_ADDRESS 0x4e000000 /* just below the heap */

FILE *narrow_stdout, *narrow_stderr;
static int low_errno;

/* libc's own streams lie high. What malloc takes from the break lies low. */
static FILE *low_stream(int fd)
{
    FILE *stream = or_die(fdopen(fd, "w"));
    setvbuf(stream, NULL, _IONBF, 0);
    return stream;
}

static char *prepare(void)
{
    char *guard = mmap((void *)LOW_STACK_ADDRESS, STACK_GUARD_BYTES + LOW_STACK_BYTES, PROT_NONE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_32BIT, -1, 0);
    if (guard == MAP_FAILED ||
        mprotect(guard + STACK_GUARD_BYTES, LOW_STACK_BYTES, PROT_READ | PROT_WRITE) != 0)
        die("mdriver: cannot put a stack below 4 GiB: %s. Try `make BITS=32`.", strerror(errno));
    mallopt(M_MMAP_MAX, 0);
    narrow_stdout = low_stream(STDOUT_FILENO);
    narrow_stderr = low_stream(STDERR_FILENO);
    for (char **variable = environ; *variable; variable++)
        *variable = or_die(strdup(*variable));
    return guard + STACK_GUARD_BYTES;
}

void narrow_on_low_stack(void (*work)(void))
{
    static char *stack;
    ucontext_t caller, low;
    if (!stack)
        stack = prepare();
    getcontext(&low);
    low.uc_stack = (stack_t){.ss_sp = stack, .ss_size = LOW_STACK_BYTES};
    low.uc_link = &caller;
    makecontext(&low, work, 0);
    swapcontext(&caller, &low);
}

int *narrow___errno_location(void)
{
    return &low_errno;
}

char *narrow_strerror(int number)
{
    static char text[128];
    snprintf(text, sizeof text, "%s", strerror(number));
    return text;
}

uint32_t narrow_mem_sbrk(int incr)
{
    const void *start = mem_sbrk(incr);
    if (start == (void *)-1)
        low_errno = errno;
    return (uint32_t)(uintptr_t)start;
}

void *narrow_memcpy(uint32_t to, uint32_t from, uint32_t size)
{
    return memcpy(widen(to), widen(from), size);
}

void *narrow_memmove(uint32_t to, uint32_t from, uint32_t size)
{
    return memmove(widen(to), widen(from), size);
}

void *narrow_memset(uint32_t to, int byte, uint32_t size)
{
    return memset(widen(to), byte, size);
}

static void widen_arguments(va_list wide, const struct narrow_arguments *narrow)
{
    const struct {
        uint32_t gp_offset, fp_offset;
        void *overflow_area, *register_area;
    } layout = {narrow->gp_offset, narrow->fp_offset, widen(narrow->overflow_area),
                widen(narrow->register_area)};
    memcpy(wide, &layout, sizeof layout);
}

int narrow_vfprintf(FILE *out, const char *format, const struct narrow_arguments *arguments)
{
    va_list wide;
    widen_arguments(wide, arguments);
    return vfprintf(out, format, wide);
}

int narrow_vprintf(const char *format, const struct narrow_arguments *arguments)
{
    return narrow_vfprintf(stdout, format, arguments);
}

int narrow_vsnprintf(char *to, uint32_t size, const char *format,
                     const struct narrow_arguments *arguments)
{
    va_list wide;
    widen_arguments(wide, arguments);
    return vsnprintf(to, size, format, wide);
}
