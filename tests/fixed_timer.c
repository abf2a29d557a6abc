/*
 * fixed_timer.c - Stands in for fsecs.c and fcyc.c, so that no test depends on the machine's speed.
 * Each timed replay takes the seconds in FIXED_SECS, or else so few that any course gives all its
 * points for speed. The search for a cause gets far more time than it needs.
 */
#include <stdlib.h>

#include "driver/cause/budget.h"
#include "fcyc.h"
#include "fsecs.h"

#define REPLAYS 3

const double search_secs = 600;

static test_funct cleanup_funct;

void set_fcyc_cleanup(test_funct cleanup)
{
    cleanup_funct = cleanup;
}

void init_fsecs(void)
{
}

double fsecs(fsecs_test_funct f, void *argp)
{
    for (int i = 0; i < REPLAYS; i++) {
        f(argp);
        if (cleanup_funct)
            cleanup_funct(argp);
    }
    const char *secs = getenv("FIXED_SECS");
    return secs ? strtod(secs, NULL) : 1e-5;
}
