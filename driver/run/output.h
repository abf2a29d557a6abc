/* output.h - Decides where the allocator's own printing goes. */
#ifndef OUTPUT_H
#define OUTPUT_H

#include <stdbool.h>
#include <stdio.h>

#include "driver/run/outcome.h"
#include "driver/run/run.h"

/* ---- In the process that runs the allocator ---- */

void output_start(const struct run *run);

/* Is this file descriptor one of those that the printing needs? */
bool output_uses(const struct run *run, int fd);

/* Call it before each replay. */
void output_route(const struct run *run, const struct outcome *outcome);

/* Drops the rest if a run's files have as much as is wanted. Safe in a signal handler. */
void output_limit(void);

void output_finish(void);

/* ---- In the driver ---- */

/* Standard output, and standard error. Starts as all zeros. */
struct kept_output {
    FILE *files[2];
    const char *texts[2]; /* NULL if it was not kept */
};

/*
 * Sends what the run shows to temporary files. If there can be none, the output goes to the usual
 * streams, whole.
 */
void output_keep(struct kept_output *kept, struct run *run);

/* After the run: reads the start of each file into `texts`. */
void output_collect(struct kept_output *kept);

#endif
