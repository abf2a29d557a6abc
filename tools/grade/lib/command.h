/* command.h - Runs a command that cannot be trusted to end, or to stop printing. */
#ifndef COMMAND_H
#define COMMAND_H

#include <stdbool.h>
#include <stdio.h>

struct ending {
    int status; /* as a shell gives it */
    bool timed_out;
};

/*
 * Gives it `secs` by the clock, and leaves none of its processes behind. Only the start of its
 * standard error goes to `errors`. Its standard output goes to the file `output`; with NULL it is
 * ours.
 */
struct ending run_limited(const char *const *command, double secs, const char *output,
                          FILE *errors);

#endif
