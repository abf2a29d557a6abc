/*
 * clock.c - A tick is a nanosecond of the monotonic clock. Unlike a cycle counter, that clock
 * exists on every processor, agrees between cores and keeps its rate when the core changes speed.
 * If a long call's processor time was less, the rest went to other programs, and is not counted.
 */
#include "clock.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <time.h>

#define TICKS_PER_SECOND 1000000000

#define FINE_TICKS 100000

/*
 * Processor time can be too low by some microseconds, or stand still in a virtual machine, and the
 * best of many calls would be just such a reading. So it is believed only from this much. A shorter
 * call does not need it: it often runs with no other program in between.
 */
#define LONG_TICKS 1000000

static int64_t started, started_working;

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

static int64_t working_ticks(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (int64_t)now.tv_sec * TICKS_PER_SECOND + now.tv_nsec;
}

/* Some containers count processor time in steps of milliseconds, which is of no use here. */
static bool working_ticks_are_fine(void)
{
    const int64_t first = working_ticks();
    int64_t step = 0;
    for (int tries = 0; tries < 100 && !step; tries++)
        step = working_ticks() - first;
    return step > 0 && step < FINE_TICKS;
}

void start_counter(void)
{
    started_working = working_ticks();
    started = ticks();
}

double get_counter(void)
{
    const int64_t passed = ticks() - started, worked = working_ticks() - started_working;
    const bool has_waited = worked >= LONG_TICKS && worked < passed && working_ticks_are_fine();
    return (double)(has_waited ? worked : passed);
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
