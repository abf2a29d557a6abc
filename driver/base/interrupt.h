/* interrupt.h - Leaves no child process and no half-written file behind after Ctrl-C or a kill. */
#ifndef INTERRUPT_H
#define INTERRUPT_H

#include <sys/types.h>

/* Asks a child to end, and kills it if it does not. A negative number means a process group. */
void stop_process(pid_t child);

/* Names the child or group to end if this process is told to stop. 0 for none. */
void interrupt_kills(pid_t child);

/* Names the file to remove if this process is told to stop. NULL for none. */
void interrupt_removes(const char *path);

#endif
