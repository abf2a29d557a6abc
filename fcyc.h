/* fcyc.h - The counter ticks that a function takes, by K-best sampling. */
#ifndef FCYC_H
#define FCYC_H

typedef void (*test_funct)(void *argp);

double fcyc(test_funct f, void *argp);

/* Has fcyc call `cleanup(argp)` after every call of `f`, off the clock. NULL for none. */
void set_fcyc_cleanup(test_funct cleanup);

#endif
