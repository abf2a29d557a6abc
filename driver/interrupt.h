/* interrupt.h - Leaves no child process and no half-written file behind after Ctrl-C or a kill. */
#ifndef INTERRUPT_H
#define INTERRUPT_H

#include <sys/types.h>

/* Names the child to kill if this process is told to stop. 0 for none. */
void interrupt_kills(pid_t child);

/* Names the file to remove if this process is told to stop. NULL for none. */
void interrupt_removes(const char *path);

#endif
