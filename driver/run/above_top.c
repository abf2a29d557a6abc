/*
 * above_top.c - A system call for each mem_sbrk would be slow, so the watch has two parts:
 *
 *     | handed out | window: compared with a copy | read-only: a write raises a signal |
 *                  top                            fence                                limit
 *
 * The signal's handler takes the fence away, so the write is made again, and works. The courses
 * accept such a write, and so it earns a warning and not a failure.
 */
#include "driver/run/above_top.h"

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>
#include <sys/mman.h>

#include "driver/base/util.h"
#include "driver/run/junk.h"
#include "memlib.h"

/* So many bytes of the window are compared after each call. Most stray tags land there. */
#define NEAR_BYTES 32

/* A Mac raises the second one. */
static const int fence_signals[] = {SIGSEGV, SIGBUS};
static struct sigaction usual_actions[COUNT_OF(fence_signals)];

static struct {
    unsigned char *heap;
    size_t top, fence, limit; /* offsets in the heap; the last two are whole pages */
    size_t copy_start;        /* the offset that copy[0] stands for */
    enum heap_kind kind;
} watch;

static unsigned char copy[2 * JUNK_PIECE];
static volatile sig_atomic_t is_written;

static size_t round_up_to(size_t size, size_t unit)
{
    return (size + unit - 1) / unit * unit;
}

/* ---- The fence ---- */

static void move_fence(size_t fence)
{
    if (fence > watch.fence)
        mprotect(watch.heap + watch.fence, fence - watch.fence, PROT_READ | PROT_WRITE);
    watch.fence = fence;
}

static void restore_signals(void)
{
    for (size_t i = 0; i < COUNT_OF(fence_signals); i++)
        sigaction(fence_signals[i], &usual_actions[i], NULL);
}

/* After any other fault, the instruction faults again, and meets the usual handler. */
static void on_fault(int signal_number, siginfo_t *info, void *context)
{
    (void)context;
    const uintptr_t offset = (uintptr_t)info->si_addr - (uintptr_t)watch.heap;
    restore_signals();
    if (info->si_code <= 0) { /* It was sent, so nothing would raise it again. */
        raise(signal_number);
    } else if (offset >= watch.fence && offset < watch.limit) {
        is_written = true;
        mprotect(watch.heap + watch.fence, watch.limit - watch.fence, PROT_READ | PROT_WRITE);
    }
}

/* ---- The window ---- */

/* Compares up to this offset, or to the fence. */
static void compare_window(size_t end)
{
    const size_t size = smaller(end, watch.fence) - watch.top;
    if (memcmp(watch.heap + watch.top, &copy[watch.top - watch.copy_start], size) != 0)
        is_written = true;
}

/* In a sparse heap the window is only the rest of a page, since each page that is read has a cost.
 */
static size_t fence_for(size_t top)
{
    const size_t fence = watch.kind == HEAP_SPARSE ? round_up_to(top, mem_pagesize())
                                                   : round_up_to(top + JUNK_PIECE, JUNK_PIECE);
    return smaller(fence, watch.limit);
}

static void open_window(size_t top)
{
    move_fence(fence_for(top));
    if (watch.kind == HEAP_OF_JUNK)
        junk_extend(watch.fence);
    memcpy(copy, watch.heap + top, watch.fence - top);
    watch.copy_start = watch.top = top;
}

/* ---- The watch ---- */

void above_top_start(size_t limit, enum heap_kind kind)
{
    watch.heap = mem_heap_lo();
    watch.limit = round_up_to(limit, mem_pagesize());
    watch.kind = kind;
    watch.fence = 0;
    is_written = false;

    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigemptyset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(fence_signals); i++)
        sigaction(fence_signals[i], &action, &usual_actions[i]);
    mprotect(watch.heap, watch.limit, PROT_READ);
    open_window(0);
}

void above_top_raise(size_t heap_size)
{
    if (heap_size <= watch.top) /* mm_init may have emptied the heap itself. */
        return;
    if (fence_for(heap_size) == watch.fence) {
        compare_window(heap_size);
        watch.top = heap_size;
    } else {
        compare_window(watch.fence);
        open_window(heap_size);
    }
}

bool above_top_is_written(void)
{
    compare_window(watch.top + NEAR_BYTES);
    return is_written;
}

bool above_top_finish(void)
{
    compare_window(watch.fence);
    move_fence(watch.limit);
    restore_signals();
    return is_written;
}
