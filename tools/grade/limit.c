/*
 * limit.c - `limit SECS COMMAND...` is run_limited for scripts. It exits with the command's status,
 * or TIMED_OUT.
 */
#include <stdio.h>
#include <stdlib.h>

#include "driver/base/fatal.h"
#include "tools/grade/lib/command.h"

#define TIMED_OUT 124

int main(int argc, char **argv)
{
    if (argc < 3)
        die("usage: limit SECS COMMAND...");
    const struct ending ending =
        run_limited((const char *const *)&argv[2], strtod(argv[1], NULL), NULL, stderr);
    return ending.timed_out ? TIMED_OUT : ending.status;
}
