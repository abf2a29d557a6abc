/*
 * limit.c - Runs a command that cannot be trusted to end, or to stop printing.
 *
 *     limit SECS COMMAND...
 *
 * Passes on only the start of the command's standard error, and leaves none of its processes
 * behind. Exits with its status, or with TIMED_OUT.
 */
#include <errno.h>
#include <poll.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "driver/base/fatal.h"
#include "driver/base/interrupt.h"

#define TIMED_OUT 124
#define NOT_RUN 127
#define KILLED_BY 128
#define MAX_OUTPUT 8000
#define POLL_MILLISECONDS 10

static pid_t start(char **command, const int errors[2])
{
    interrupt_kills(0);
    const pid_t child = fork();
    if (child < 0)
        die("limit: cannot start a process: %s", strerror(errno));
    if (child == 0) {
        setpgid(0, 0);
        dup2(errors[1], STDERR_FILENO);
        close(errors[0]);
        close(errors[1]);
        execvp(command[0], command);
        fprintf(stderr, "%s: %s\n", command[0], strerror(errno));
        _exit(NOT_RUN);
    }
    setpgid(child, child); /* Whichever of the two runs first. */
    interrupt_kills(-child);
    return child;
}

/* Waits a moment for output, and returns whether there was some. */
static bool relay(int fd, int milliseconds, size_t *total)
{
    char buffer[1 << 16];
    struct pollfd input = {.fd = fd, .events = POLLIN};
    const ssize_t length = poll(&input, 1, milliseconds) > 0 ? read(fd, buffer, sizeof buffer) : 0;
    if (length <= 0)
        return false;
    if (*total < MAX_OUTPUT)
        fwrite(buffer, 1,
               (size_t)length < MAX_OUTPUT - *total ? (size_t)length : MAX_OUTPUT - *total, stderr);
    if (*total <= MAX_OUTPUT)
        *total += (size_t)length;
    return true;
}

int main(int argc, char **argv)
{
    int errors[2], status = 0;
    if (argc < 3)
        die("usage: limit SECS COMMAND...");
    if (pipe(errors) != 0)
        die("limit: %s", strerror(errno));
    const double deadline = clock_seconds() + strtod(argv[1], NULL);
    const pid_t child = start(&argv[2], errors);

    size_t total = 0;
    bool ended;
    while (!(ended = waitpid(child, &status, WNOHANG) == child) && clock_seconds() < deadline)
        relay(errors[0], POLL_MILLISECONDS, &total);
    stop_process(-child);
    while (total <= MAX_OUTPUT && relay(errors[0], 0, &total))
        continue;
    if (total > MAX_OUTPUT)
        fputs("\n[more output was cut off]\n", stderr);
    if (!ended)
        return TIMED_OUT;
    return WIFEXITED(status) ? WEXITSTATUS(status) : KILLED_BY + WTERMSIG(status);
}
