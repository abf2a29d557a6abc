/* fsecs.c - Turns fcyc's ticks into seconds. */
#include "fsecs.h"

#include "clock.h"
#include "fcyc.h"

static double ticks_per_second;

void init_fsecs(void)
{
    ticks_per_second = mhz(0) * 1e6;
}

double fsecs(fsecs_test_funct f, void *argp)
{
    return fcyc(f, argp) / ticks_per_second;
}
