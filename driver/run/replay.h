/* replay.h - Carries out a run: two checked replays of the trace, and then the timed ones. */
#ifndef REPLAY_H
#define REPLAY_H

#include "driver/run/outcome.h"
#include "driver/run/run.h"

/* It uses a child process unless `run->in_place` is set, so the driver survives any crash. */
struct outcome run_trace(const struct run *run);

#endif
