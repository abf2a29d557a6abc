#include "child.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "clock.h"
#include "driver/base/fail.h"
#include "driver/base/interrupt.h"
#include "driver/run/debugger.h"

#define TICK_SECS 0.02
#define PROGRESS_TICKS 150

/* The driver's own work between two calls can be long: it may verify gigabytes of payload. */
#define DRIVER_PATIENCE 30

static void wake_up(int signal_number)
{
    (void)signal_number;
}

/* Waits one tick, or less if the child ends. Returns whether it has. */
static bool wait_a_tick(pid_t child, int *status)
{
    const struct timespec tick = {.tv_nsec = (long)(TICK_SECS * 1e9)};
    if (waitpid(child, status, WNOHANG) == child)
        return true;
    nanosleep(&tick, NULL);
    return waitpid(child, status, WNOHANG) == child;
}

static uint64_t position(const struct outcome *outcome)
{
    return (uint64_t)outcome->replays << 32 | outcome->request << 4 | (uint32_t)outcome->call << 2 |
           (uint32_t)outcome->in_checkheap << 1 | outcome->in_allocator;
}

/*
 * Counts ticks and not the clock, so that a run suspended with Ctrl-Z has not hung on its return.
 */
static enum fault watch(pid_t child, const struct outcome *outcome, struct time_limits limits,
                        int *status)
{
    uint64_t last = position(outcome);
    double stuck_secs = 0;
    for (size_t ticks = 1; !wait_a_tick(child, status); ticks++) {
        const uint64_t now = position(outcome);
        if (now == last && process_is_paused(child)) {
            limits.deadline += TICK_SECS;
            continue;
        }
        if (limits.show_progress && ticks % PROGRESS_TICKS == 0)
            limits.show_progress(outcome);
        stuck_secs = now == last ? stuck_secs + TICK_SECS : 0;
        last = now;
        if (stuck_secs >= (outcome->in_allocator ? limits.hang_secs : DRIVER_PATIENCE))
            return FAULT_HANG;
        if (clock_seconds() > limits.deadline)
            return FAULT_TIME_LIMIT;
    }
    return FAULT_NONE;
}

static _Noreturn void be_child(void (*work)(void))
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* for a parent that was killed too hard to clean up */
#endif
    work();
    _exit(STATUS_OK);
}

struct outcome run_in_child(void (*work)(void), const struct outcome *shared,
                            struct time_limits limits)
{
    const struct sigaction on_child = {.sa_handler = wake_up, .sa_flags = SA_RESTART};
    sigaction(SIGCHLD, &on_child, NULL);
    interrupt_kills(0);
    fflush(NULL);
    const pid_t child = fork();
    if (child < 0)
        die("mdriver: cannot start a process: %s", strerror(errno));
    if (child == 0)
        be_child(work);

    interrupt_kills(child);
    int status = 0;
    const enum fault overdue = watch(child, shared, limits, &status);
    if (overdue)
        stop_process(child); /* It records where it is stuck as it goes. */
    interrupt_kills(0);

    struct outcome outcome = *shared;
    if (outcome.finished)
        return outcome;
    if (overdue) {
        outcome.fault = overdue;
    } else if (outcome.crash.signal || WIFSIGNALED(status)) {
        outcome.fault = FAULT_CRASH;
        outcome.status = outcome.crash.signal ? outcome.crash.signal : WTERMSIG(status);
    } else if (!outcome.replays) {
        outcome.fault = FAULT_NO_START;
    } else {
        outcome.fault = FAULT_EXIT;
        outcome.status = WEXITSTATUS(status);
    }
    return outcome;
}

static const struct outcome *in_place;

static void refuse_exit(void)
{
    if (in_place && in_place->in_allocator) {
        fflush(NULL);
        fputs("ERROR: the allocator called exit\n", stderr);
        _exit(STATUS_FAILED);
    }
}

struct outcome run_in_place(void (*work)(void), const struct outcome *outcome)
{
    static bool registered;
    if (!registered)
        registered = atexit(refuse_exit) == 0;
    fflush(NULL);
    in_place = outcome;
    work();
    in_place = NULL;
    return *outcome;
}
