/* usage.c - Runs a command with its output dropped, and prints its seconds and peak memory. */
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "driver/base/fatal.h"

int main(int argc, char **argv)
{
    if (argc < 2)
        die("usage: usage COMMAND...");
    const double started = clock_seconds();
    const pid_t child = fork();
    if (child == 0) {
        if (freopen("/dev/null", "w", stdout))
            execvp(argv[1], &argv[1]);
        _exit(STATUS_FAILED);
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) != child || status != 0)
        die("%s: failed", argv[1]);
    printf("%.6f,%ld run\n", clock_seconds() - started, usage.ru_maxrss);
    return 0;
}
