/* crash.h - Lets a child process record where it was as it dies. */
#ifndef CRASH_H
#define CRASH_H

#include "driver/run/outcome.h"

/* From now on, a fatal signal fills in `crash` before it ends this process. */
void crash_catch(struct crash *crash);

#endif
