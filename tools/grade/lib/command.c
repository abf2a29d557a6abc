/* command.c - Starts the command in a process group of its own, and passes on what it prints. */
#include "tools/grade/lib/command.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "clock.h"
#include "driver/base/fatal.h"
#include "driver/base/interrupt.h"

#define NOT_RUN 127
#define KILLED_BY 128
#define MAX_OUTPUT 8000
#define POLL_MILLISECONDS 10

static pid_t start(const char *const *command, const char *output, const int errors[2])
{
    interrupt_kills(0);
    fflush(NULL);
    const pid_t child = fork();
    if (child < 0)
        die("cannot start a process: %s", strerror(errno));
    if (child == 0) {
        setpgid(0, 0);
        if (output &&
            dup2(open(output, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600), STDOUT_FILENO) < 0)
            _exit(NOT_RUN);
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
        dup2(errors[1], STDERR_FILENO);
        close(errors[0]);
        close(errors[1]);
        execvp(command[0], (char *const *)command);
        fprintf(stderr, "%s: %s\n", command[0], strerror(errno));
        _exit(NOT_RUN);
    }
    setpgid(child, child); /* Whichever of the two runs first. */
    interrupt_kills(-child);
    return child;
}

/* Waits a moment for output, and returns whether there was some. */
static bool relay(int fd, int milliseconds, FILE *to, size_t *total)
{
    char buffer[1 << 16];
    struct pollfd input = {.fd = fd, .events = POLLIN};
    const ssize_t length = poll(&input, 1, milliseconds) > 0 ? read(fd, buffer, sizeof buffer) : 0;
    if (length <= 0)
        return false;
    if (*total < MAX_OUTPUT)
        fwrite(buffer, 1,
               (size_t)length < MAX_OUTPUT - *total ? (size_t)length : MAX_OUTPUT - *total, to);
    if (*total <= MAX_OUTPUT)
        *total += (size_t)length;
    return true;
}

struct ending run_limited(const char *const *command, double secs, const char *output, FILE *errors)
{
    int channel[2], status = 0;
    if (pipe(channel) != 0)
        die("cannot start a process: %s", strerror(errno));
    const double deadline = clock_seconds() + secs;
    const pid_t child = start(command, output, channel);

    size_t total = 0;
    bool ended;
    while (!(ended = waitpid(child, &status, WNOHANG) == child) && clock_seconds() < deadline)
        relay(channel[0], POLL_MILLISECONDS, errors, &total);
    stop_process(-child);
    interrupt_kills(0);
    while (total <= MAX_OUTPUT && relay(channel[0], 0, errors, &total))
        continue;
    if (total > MAX_OUTPUT)
        fputs("\n[more output was cut off]\n", errors);
    close(channel[0]);
    close(channel[1]);
    return (struct ending){.status = !ended              ? KILLED_BY + SIGKILL
                                     : WIFEXITED(status) ? WEXITSTATUS(status)
                                                         : KILLED_BY + WTERMSIG(status),
                           .timed_out = !ended};
}
