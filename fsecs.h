/* fsecs.h - The seconds that a function takes. */
#ifndef FSECS_H
#define FSECS_H

typedef void (*fsecs_test_funct)(void *argp);

/* Call once before fsecs. */
void init_fsecs(void);

/* Calls `f(argp)` as often as a steady figure needs, and returns the time of one call. */
double fsecs(fsecs_test_funct f, void *argp);

#endif
