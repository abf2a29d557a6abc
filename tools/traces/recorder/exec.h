/* exec.h - Lets the log say that its program has become another. */
#ifndef EXEC_H
#define EXEC_H

#include <stdbool.h>

#define HIDDEN __attribute__((visibility("hidden")))

/* preload.c defines these. The second is for an exec that has failed, and returns `result`. */
HIDDEN bool mark_exec(void);
HIDDEN int unmark_exec(bool logged, int result);

#endif
