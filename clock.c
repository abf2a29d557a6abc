/*
 * clock.c - A tick is a nanosecond of the monotonic clock. Unlike a cycle counter, that clock
 * exists on every processor, agrees between cores and keeps its rate when the core changes speed.
 */
#include "clock.h"

#include <stdint.h>
#include <stdio.h>
#include <time.h>

#define TICKS_PER_SECOND 1000000000

static int64_t started;

static int64_t ticks(void)
{
    struct timespec now;
#ifdef CLOCK_MONOTONIC_RAW /* On macOS only this one is finer than a microsecond. */
    clock_gettime(CLOCK_MONOTONIC_RAW, &now);
#else
    clock_gettime(CLOCK_MONOTONIC, &now);
#endif
    return (int64_t)now.tv_sec * TICKS_PER_SECOND + now.tv_nsec;
}

void start_counter(void)
{
    started = ticks();
}

double get_counter(void)
{
    return (double)(ticks() - started);
}

double mhz(int verbose)
{
    const double rate = TICKS_PER_SECOND / 1e6;
    if (verbose)
        printf("The counter ticks at %.0f MHz\n", rate);
    return rate;
}

double clock_seconds(void)
{
    return (double)ticks() / TICKS_PER_SECOND;
}
