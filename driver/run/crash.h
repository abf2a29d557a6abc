/* crash.h - Lets a child process record where it was when it crashed. */
#ifndef CRASH_H
#define CRASH_H

#include "driver/run/outcome.h"

/* Call it in the parent. It loads a library once, which each child would else have to load. */
void crash_prepare(void);

/* From now on, a fatal signal fills in `crash` before it ends this process. */
void crash_catch(struct crash *crash);

#endif
