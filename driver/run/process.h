/* process.h - Asks the system about a process: if a debugger has it, and if it can run. */
#ifndef PROCESS_H
#define PROCESS_H

#include <stddef.h>
#include <sys/types.h>

/* "a debugger", "valgrind" or "a profiling build" if this run is under one. Else NULL. */
const char *debugger_in_use(void);

enum process_state {
    PROCESS_ASLEEP,
    PROCESS_READY,  /* it runs, or waits for a processor */
    PROCESS_PAUSED, /* by a signal, or in a debugger that has attached to it */
};

enum process_state process_state(pid_t process);

/* The real memory that it has, with its page tables. 0 on a Mac. */
size_t resident_bytes(pid_t process);

#ifdef __linux__
/* 0 if the process is gone. */
pid_t parent_of(pid_t process);
#endif

#endif
