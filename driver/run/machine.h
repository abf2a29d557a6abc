/* machine.h - Finds the ways in which this machine is unlike the one that a course grades on. */
#ifndef MACHINE_H
#define MACHINE_H

#include <stdbool.h>

/* Does it take real memory only to reserve addresses? It does under qemu-user. */
bool addresses_cost_memory(void);

/* Is a system call many times slower than on real hardware? It is in a sandbox such as gVisor. */
bool system_calls_are_slow(void);

#endif
