/* jobs.c - Forks the jobs and waits for them. It needs nothing of make, so any version will do. */
#include "tools/grade/lib/jobs.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "driver/base/fatal.h"
#include "driver/base/interrupt.h"
#include "driver/base/memory.h"
#include "driver/base/util.h"

#define POLL_MILLISECONDS 10

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};
static struct sigaction usual_actions[COUNT_OF(stop_signals)];
static volatile sig_atomic_t is_stopped;

static void note_stop(int signal_number)
{
    (void)signal_number;
    is_stopped = true;
}

static void restore_signals(void)
{
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++)
        sigaction(stop_signals[i], &usual_actions[i], NULL);
}

/* One that is ignored, as under nohup, stays so. */
static void catch_signals(void)
{
    const struct sigaction action = {.sa_handler = note_stop, .sa_flags = SA_RESTART};
    interrupt_kills(0); /* It sets its own handlers once, and must not do that later, over these. */
    for (size_t i = 0; i < COUNT_OF(stop_signals); i++) {
        sigaction(stop_signals[i], NULL, &usual_actions[i]);
        if (usual_actions[i].sa_handler != SIG_IGN)
            sigaction(stop_signals[i], &action, NULL);
    }
}

/* A place for one running job. */
struct lane {
    pid_t process; /* 0 if it is free */
    size_t number;
};

static struct lane start(const struct jobs *jobs, size_t number)
{
    fflush(NULL);
    const pid_t process = fork();
    if (process < 0)
        die("cannot start a process: %s", strerror(errno));
    if (process == 0) {
        restore_signals();
        if (!is_stopped)
            jobs->work(jobs->context, number);
        _exit(STATUS_OK);
    }
    return (struct lane){process, number};
}

bool run_jobs(const struct jobs *jobs)
{
    struct lane *lanes = new_array(jobs->at_once, sizeof *lanes);
    size_t started = 0, finished = 0;
    is_stopped = false;
    catch_signals();
    while (finished < jobs->count && !is_stopped) {
        for (struct lane *lane = lanes; lane < lanes + jobs->at_once; lane++) {
            if (lane->process && waitpid(lane->process, NULL, WNOHANG) != 0) {
                lane->process = 0;
                if (!is_stopped)
                    jobs->finish(jobs->context, lane->number);
                finished++;
            }
            for (; !lane->process && started < jobs->count && !is_stopped; started++) {
                if (jobs->is_needed(jobs->context, started)) {
                    *lane = start(jobs, started);
                } else {
                    jobs->finish(jobs->context, started);
                    finished++;
                }
            }
        }
        poll(NULL, 0, POLL_MILLISECONDS);
    }
    for (struct lane *lane = lanes; lane < lanes + jobs->at_once; lane++)
        if (lane->process && kill(lane->process, SIGTERM) == 0)
            waitpid(lane->process, NULL, 0);
    restore_signals();
    free(lanes);
    return !is_stopped;
}
