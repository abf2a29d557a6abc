/* debugger.h - Notices the tools that need the allocator in their own process. */
#ifndef DEBUGGER_H
#define DEBUGGER_H

#include <stdbool.h>
#include <sys/types.h>

/* "a debugger", "valgrind" or "a profiling build" if this run is under one. Else NULL. */
const char *debugger_in_use(void);

enum process_state {
    PROCESS_ASLEEP,
    PROCESS_READY,  /* it runs, or waits for a processor */
    PROCESS_PAUSED, /* by a signal, or in a debugger that has attached to it */
};

enum process_state process_state(pid_t process);

#endif
