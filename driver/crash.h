/* crash.h - Lets a child process record where it was as it dies. */
#ifndef CRASH_H
#define CRASH_H

#include <signal.h>

#include "outcome.h"

/* A child that gets this records where it is stuck, and dies. */
#define SIGNAL_WHERE SIGALRM

/* From now on, a fatal signal fills in `crash` before it ends this process. */
void crash_catch(struct crash *crash);

#endif
