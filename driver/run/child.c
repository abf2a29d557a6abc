/* child.c - Forks a child, and looks at its progress every few milliseconds until it ends. */
#include "driver/run/child.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "clock.h"
#include "driver/base/fatal.h"
#include "driver/base/interrupt.h"
#include "driver/run/crash.h"
#include "driver/run/orphans.h"
#include "driver/run/outcome.h"
#include "driver/run/output.h"
#include "driver/run/process.h"
#include "driver/run/run.h"
#include "driver/run/sandbox.h"

#define TICK_SECS 0.02
#define PROGRESS_TICKS 150

/*
 * Seconds that the driver's own work between two calls may take: it may verify gigabytes of
 * payload.
 */
#define DRIVER_PATIENCE 30

/*
 * On a busy machine the child gets little processor time. A limit still ends after this many times
 * as long by the clock.
 */
#define WALL_FACTOR 20

static struct outcome *pulsing;

static void pulse(int signal_number)
{
    (void)signal_number;
    const int saved_errno = errno;
    pulsing->pulses++;
    output_limit();
    errno = saved_errno;
}

void count_processor_time(struct outcome *outcome)
{
    const struct sigaction action = {.sa_handler = pulse, .sa_flags = SA_RESTART | SA_ONSTACK};
    const struct timeval period = {.tv_usec = (long)(PULSE_SECS * 1e6)};
    pulsing = outcome;
    sigaction(SIGPROF, &action, NULL);
    outcome->is_timer_refused =
        setitimer(ITIMER_PROF, &(struct itimerval){period, period}, NULL) != 0;
}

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

/* Is our output blocked, as when a pager waits for a key? */
static bool output_is_held_up(void)
{
    struct pollfd streams[] = {{STDOUT_FILENO, POLLOUT, 0}, {STDERR_FILENO, POLLOUT, 0}};
    return poll(streams, 2, 0) < 2;
}

static double seconds_not_charged;
static struct {
    double share, since, charged;
} least;

double charged_seconds(void)
{
    const double now = clock_seconds();
    return fmax(now - seconds_not_charged, least.charged + (now - least.since) * least.share);
}

void charge_at_least(double share)
{
    least.charged = charged_seconds();
    least.since = clock_seconds();
    least.share = share;
}

/*
 * How much of the last tick counts against the child's limits. `passed` is by the clock, and
 * `worked` by the processor.
 */
static double charge_for(pid_t child, const struct outcome *outcome, double passed, double worked)
{
    const enum process_state state = process_state(child);
    if (state == PROCESS_PAUSED || output_is_held_up())
        return worked;
    if (state == PROCESS_READY && !outcome->is_timer_refused)
        return fmax(worked, TICK_SECS / WALL_FACTOR);
    return fmin(passed, 2 * TICK_SECS); /* A tick is far too long after Ctrl-Z. */
}

static enum fault wait_for(pid_t child, const struct outcome *outcome, const struct run *run,
                           int *status)
{
    const struct time_limits limits = run->limits;
    uint64_t last = position(outcome);
    const size_t most_memory =
        run->is_confined ? resident_bytes(getpid()) + sandbox_memory_limit(run) : 0;
    uint32_t last_pulses = 0;
    double last_tick = clock_seconds(), stuck_secs = 0;
    for (size_t ticks = 1; !wait_a_tick(child, status); ticks++) {
        const uint64_t now = position(outcome);
        const uint32_t pulses = outcome->pulses - last_pulses;
        const double passed = clock_seconds() - last_tick;
        const double charge = charge_for(child, outcome, passed, pulses * PULSE_SECS);
        seconds_not_charged += passed - charge;
        stuck_secs = now == last ? stuck_secs + charge : 0;
        last = now;
        last_pulses += pulses;
        last_tick += passed;
        if (run->callbacks.on_progress && ticks % PROGRESS_TICKS == 0 &&
            outcome->pass == PASS_FIRST_CHECK)
            run->callbacks.on_progress(outcome->request);
        if (stuck_secs >= (outcome->in_allocator ? limits.hang_secs : DRIVER_PATIENCE))
            return FAULT_HANG;
        if (charged_seconds() > limits.deadline)
            return FAULT_TIME_LIMIT;
        if (most_memory && resident_bytes(child) > most_memory)
            return FAULT_MEMORY_LIMIT;
    }
    return FAULT_NONE;
}

struct outcome run_in_child(void (*work)(void), const struct outcome *shared, const struct run *run)
{
    const struct sigaction on_child = {.sa_handler = wake_up, .sa_flags = SA_RESTART};
    sigaction(SIGCHLD, &on_child, NULL);
    interrupt_kills(0);
    adopt_orphans();
    crash_prepare();
    fflush(NULL);
    const pid_t child = fork();
    if (child < 0)
        die("mdriver: cannot start a process: %s", strerror(errno));
    if (child == 0) {
#ifdef __linux__
        prctl(PR_SET_PDEATHSIG, SIGKILL); /* Die with the parent, even if that gets SIGKILL. */
#endif
        work();
        _exit(STATUS_OK);
    }

    interrupt_kills(child);
    int status = 0;
    const enum fault overdue = wait_for(child, shared, run, &status);
    if (overdue)
        stop_process(child); /* It records where it is stuck as it goes. */
    interrupt_kills(0);
    kill_orphans();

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

/* While run_in_place works: its outcome, and whom to tell if the allocator calls exit. */
static const struct outcome *in_place;
static void (*on_exit_callback)(void);

/* The allocator must not choose the driver's exit status. */
static void fail_if_allocator_exits(void)
{
    if (!in_place || !in_place->in_allocator)
        return;
    fflush(NULL);
    if (on_exit_callback)
        on_exit_callback();
    _exit(STATUS_FAILED);
}

struct outcome run_in_place(void (*work)(void), const struct outcome *outcome,
                            const struct run *run)
{
    static bool is_registered;
    if (!is_registered)
        is_registered = atexit(fail_if_allocator_exits) == 0;
    fflush(NULL);
    in_place = outcome;
    on_exit_callback = run->callbacks.on_exit;
    work();
    in_place = NULL;
    return *outcome;
}
