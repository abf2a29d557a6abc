/*
 * speed.c - Times the allocator beside this process's malloc, which LD_PRELOAD may replace. The two
 * take turns on each trace, so that both meet the same machine, and each keeps its best time.
 *
 *     speed TRACE...            prints lines of "mm" or "peer", the ns for a request, and the trace
 *     speed --scale TRACE...    the same, where the peer is mm at 10 times the heap
 */
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "clock.h"
#include "driver/base/fatal.h"
#include "driver/base/text.h"
#include "driver/input/reader.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/bare_replay.h"
#include "driver/run/outcome.h"
#include "memlib.h"

/* Another peer may be linked in: see whole.c. */
#ifdef PEER
extern const struct allocator PEER;
#else
#define PEER libc_allocator
#endif

#define TURNS 20
#define TURN_SECS 0.002
#define TRACE_SECS 1.0 /* A slow allocator gets fewer turns. */
#define SCALE 10
#define HEAP_LIMIT ((size_t)1 << 30)

struct side {
    struct outcome outcome;
    struct replay replay;
    double best_ns; /* for one request */
};

static void side_init(struct side *side, const struct trace *trace,
                      const struct allocator *allocator)
{
    *side = (struct side){.best_ns = INFINITY};
    side->replay = replay_create(trace, allocator, &side->outcome);
}

/* Several replays in a row, since the first finds the caches full of the other side's data. */
static void take_turn(struct side *side)
{
    const struct trace *trace = side->replay.trace;
    const double end = clock_seconds() + TURN_SECS;
    for (int replays = 0; replays < 2 || clock_seconds() < end; replays++) {
        start_counter();
        replay_run(&side->replay);
        side->best_ns = fmin(side->best_ns, get_counter() * 1000 / mhz(0) / (double)trace->count);
        replay_reset(&side->replay);
        if (side->outcome.fault)
            die("%s: a request failed", trace->path);
    }
}

/* SCALE copies of a trace in lockstep: the same mix of requests, and SCALE times the live data. */
static struct trace scaled_up(const struct trace *trace)
{
    struct trace scaled = trace_new(trace->path);
    for (size_t i = 0; i < trace->count; i++) {
        const struct request *request = &trace->requests[i];
        for (size_t copy = 0; request->slot && copy < SCALE; copy++)
            trace_add(&scaled, request->kind, request->slot * SCALE + copy, request->size);
    }
    return scaled;
}

static void compare(const char *path, bool scale)
{
    struct texts warnings = {0};
    struct trace trace = load_trace(path, &warnings),
                 scaled = scale ? scaled_up(&trace) : trace_new(path);
    struct side sides[2];
    side_init(&sides[0], &trace, &mm_allocator);
    side_init(&sides[1], scale ? &scaled : &trace, scale ? &mm_allocator : &PEER);

    const double end = clock_seconds() + TRACE_SECS;
    for (size_t turn = 0; turn < 2 * TURNS && (turn < 2 || clock_seconds() < end); turn++)
        take_turn(&sides[turn % 2]);
    printf("mm %.3f %s\npeer %.3f %s\n", sides[0].best_ns, path, sides[1].best_ns, path);

    replay_destroy(&sides[0].replay);
    replay_destroy(&sides[1].replay);

    trace_free(&scaled);
    trace_free(&trace);
}

int main(int argc, char **argv)
{
    const bool scale = argc > 1 && strcmp(argv[1], "--scale") == 0;
    if (argc < 2 + scale)
        die("usage: speed [--scale] TRACE...");
    mem_set_limit(HEAP_LIMIT);
    mem_init();
    for (int i = 1 + scale; i < argc; i++)
        compare(argv[i], scale);
    return 0;
}
