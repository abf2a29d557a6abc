/*
 * orphans.h - Ends the processes that an allocator has started. Else they would outlive the driver,
 * and a script that reads the driver's output would wait for them. This works on Linux only.
 */
#ifndef ORPHANS_H
#define ORPHANS_H

/* From now on, a process that loses its parent becomes the driver's child. Call it before fork. */
void adopt_orphans(void);

/* Kills every child, except those that the driver had before the first adopt_orphans. */
void kill_orphans(void);

#endif
