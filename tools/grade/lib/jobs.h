/* jobs.h - Runs numbered jobs, a few at a time, each in a process of its own. */
#ifndef JOBS_H
#define JOBS_H

#include <stdbool.h>
#include <stddef.h>

struct jobs {
    size_t count, at_once;
    void *context;
    bool (*is_needed)(void *context, size_t number); /* if not, it is finished at once */
    void (*work)(void *context, size_t number);      /* in the job's process */
    void (*finish)(void *context, size_t number);    /* in this one, however the job has ended */
};

/* After Ctrl-C or a kill it ends the jobs, finishes no more of them, and returns false. */
bool run_jobs(const struct jobs *jobs);

#endif
