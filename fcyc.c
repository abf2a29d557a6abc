/*
 * fcyc.c - Interrupts and cold caches only ever add time, so the truth is the fastest sample. We
 * trust it once the K fastest agree.
 */
#include "fcyc.h"

#include <math.h>
#include <stddef.h>

#include "clock.h"

#define K 3
#define MAX_SAMPLES 20
#define TOLERANCE 0.01

/* A sample is the best call in this long, so that a very short function has time to warm up. */
#define SAMPLE_SECS 0.002

/* Noise is small beside a function that takes this long: more samples would only cost time. */
#define BUDGET_SECS 0.2

static test_funct cleanup_funct;

void set_fcyc_cleanup(test_funct cleanup)
{
    cleanup_funct = cleanup;
}

static double sample(test_funct f, void *argp)
{
    const double end = clock_seconds() + SAMPLE_SECS;
    double best = INFINITY;
    do {
        start_counter();
        f(argp);
        best = fmin(best, get_counter());
        if (cleanup_funct)
            cleanup_funct(argp);
    } while (clock_seconds() < end);
    return fmax(best, 1); /* Nothing takes no time, even if the counter is too coarse to see it. */
}

/* Keeps `best` the K smallest values so far, in rising order. */
static void keep_best(double best[K], double value)
{
    for (size_t i = 0; i < K; i++) {
        const double larger = fmax(best[i], value);
        best[i] = fmin(best[i], value);
        value = larger;
    }
}

double fcyc(test_funct f, void *argp)
{
    const double end = clock_seconds() + BUDGET_SECS;
    double best[K];
    for (size_t i = 0; i < K; i++)
        best[i] = INFINITY;
    for (size_t n = 0; n < MAX_SAMPLES; n++) {
        keep_best(best, sample(f, argp));
        if (best[K - 1] <= best[0] * (1 + TOLERANCE) || clock_seconds() > end)
            break;
    }
    return best[0];
}
