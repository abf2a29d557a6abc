/* machine.c - Tries the machine out, instead of guessing from its name. */
#include "driver/run/machine.h"

#include <stdbool.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "fcyc.h"
#include "fsecs.h"

#ifndef MAP_NORESERVE
#define MAP_NORESERVE 0
#endif

/* Linux needs no memory for so many addresses. With 8 bytes for each page, they take 8 MiB. */
#define TRIAL_ADDRESSES ((size_t)1 << (sizeof(size_t) > 4 ? 32 : 30))
#define MOST_BYTES_FOR_TRIAL ((double)TRIAL_ADDRESSES / 1024)

/* The simplest call takes 0.05 to 0.3 microseconds on real hardware. */
#define SLOW_CALL_SECS 1e-6
#define TIMED_CALLS 500

/* The most memory that this process has had. */
static double peak_resident_bytes(void)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return (double)usage.ru_maxrss;
#else
    return (double)usage.ru_maxrss * 1024;
#endif
}

bool addresses_cost_memory(void)
{
    const double before = peak_resident_bytes();
    void *trial =
        mmap(NULL, TRIAL_ADDRESSES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    const double cost = peak_resident_bytes() - before;
    if (trial != MAP_FAILED)
        munmap(trial, TRIAL_ADDRESSES);
    return cost > MOST_BYTES_FOR_TRIAL;
}

static void make_system_calls(void *unused)
{
    (void)unused;
    for (int i = 0; i < TIMED_CALLS; i++)
        getppid();
}

bool system_calls_are_slow(void)
{
    init_fsecs();
    set_fcyc_cleanup(NULL);
    return fsecs(make_system_calls, NULL) / TIMED_CALLS > SLOW_CALL_SECS;
}
