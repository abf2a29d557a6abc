/*
 * speed.c - Times the allocator beside this process's malloc, which LD_PRELOAD may replace. The two
 * take turns on each trace, so that both meet the same machine, and each keeps its best time.
 *
 *     speed [MODE] TRACE...     prints lines of "mm" or "peer", the ns for a request, and the trace
 *
 * With no mode it times what the lab does: mm_init and the requests. The modes are these:
 *
 *     --settled     the clock also runs while the allocator does the work that it has put off
 *     --going-on    each replay starts on the heap that the last one left, with no mm_init
 *     --scale       the peer is mm at 10 times the heap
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

enum mode { MODE_LAB, MODE_SETTLED, MODE_GOING_ON, MODE_SCALE };

struct side {
    enum mode mode;
    struct outcome outcome;
    struct replay replay;
    double best_ns; /* for one request */
};

static void side_init(struct side *side, const struct trace *trace,
                      const struct allocator *allocator, enum mode mode)
{
    *side = (struct side){.mode = mode, .best_ns = INFINITY};
    side->replay = replay_create(trace, allocator, &side->outcome);
}

static int refuse(mem_step step)
{
    (void)step;
    return false;
}

/* An allocator must use all that it has before it returns NULL, so this makes it free what waits.
 */
static void settle(const struct allocator *allocator)
{
    mem_set_hook(refuse);
    allocator->free(allocator->malloc(mem_heapsize() + 1));
    mem_set_hook(NULL);
}

static int keep_heap(void)
{
    return 0;
}

/* Frees the blocks that are still live. Returns an allocator whose next replay starts from there.
 */
static const struct allocator *go_on(const struct replay *replay)
{
    static struct allocator going_on;
    going_on = *replay->allocator;
    going_on.init = keep_heap;
    for (size_t slot = 0; slot < replay->trace->slot_count; slot++)
        going_on.free(replay->blocks[slot]);
    return &going_on;
}

/* Several replays in a row, since the first finds the caches full of the other side's data. */
static void take_turn(struct side *side)
{
    const struct trace *trace = side->replay.trace;
    const double end = clock_seconds() + TURN_SECS;
    for (int replays = 0; replays < 2 || clock_seconds() < end; replays++) {
        const bool counts = side->mode != MODE_GOING_ON || side->outcome.replays > 0;
        start_counter();
        replay_run(&side->replay);
        if (side->mode == MODE_SETTLED)
            settle(side->replay.allocator);
        const double ns = get_counter() * 1000 / mhz(0) / (double)trace->count;
        side->best_ns = counts ? fmin(side->best_ns, ns) : side->best_ns;
        if (side->mode == MODE_GOING_ON)
            side->replay.allocator = go_on(&side->replay);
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

static void compare(const char *path, enum mode mode)
{
    const bool scale = mode == MODE_SCALE;
    struct texts warnings = {0};
    struct trace trace = load_trace(path, &warnings),
                 scaled = scale ? scaled_up(&trace) : trace_new(path);
    struct side sides[2];
    side_init(&sides[0], &trace, &mm_allocator, mode);
    side_init(&sides[1], scale ? &scaled : &trace, scale ? &mm_allocator : &PEER, MODE_LAB);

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
    static const char *const flags[] = {
        [MODE_SETTLED] = "--settled", [MODE_GOING_ON] = "--going-on", [MODE_SCALE] = "--scale"};
    enum mode mode = MODE_SCALE;
    while (mode != MODE_LAB && (argc < 2 || strcmp(argv[1], flags[mode]) != 0))
        mode--;
    const int first = mode == MODE_LAB ? 1 : 2;
    if (argc <= first)
        die("usage: speed [--settled | --going-on | --scale] TRACE...");
    mem_set_limit(HEAP_LIMIT);
    mem_init();
    for (int i = first; i < argc; i++)
        compare(argv[i], mode);
    return 0;
}
