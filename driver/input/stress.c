/*
 * stress.c - First the edge cases of the assignment, each in a trace of its own so that a failure
 * names it. Then random traces, with each kind of size and from few to many live blocks.
 */
#include "driver/input/stress.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/base/memory.h"
#include "driver/base/random.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"

#define TRACES_OF_EACH_SIZE 12
#define RANDOM_REQUESTS 3000
#define EDGE_REQUESTS 300
#define MOST_LIVE 300

/* The heap grows in one phase, and empties in the next. */
#define PHASE_REQUESTS 500

enum sizes { SIZES_TINY, SIZES_SMALL, SIZES_FEW, SIZES_POWERS, SIZES_MIXED, SIZES_LARGE };

/* What a trace has among its ordinary requests. */
enum edge {
    EDGE_NONE,
    EDGE_REALLOC_NULL,
    EDGE_REALLOC_ZERO,
    EDGE_SHRINKING,
    EDGE_MALLOC_ZERO,
    EDGE_FREE_NULL,
    EDGE_HUGE_MALLOC,
    EDGE_HUGE_REALLOC,
    EDGE_FULL_HEAP,
};

struct shape {
    enum edge edge;
    enum sizes sizes;
    size_t most_live, requests;
    bool has_realloc;
};

struct generator {
    struct trace trace;
    struct shape shape;
    size_t max_heap;
    uint64_t seed;
    struct live_block {
        size_t id, size;
    } live[MOST_LIVE]; /* the oldest first */
    size_t live_count;
};

static size_t below(struct generator *generator, size_t bound)
{
    return random_below(&generator->seed, bound);
}

static size_t random_size(struct generator *generator)
{
    switch (generator->shape.sizes) {
    case SIZES_TINY:
        return 1 + below(generator, 32);
    case SIZES_SMALL:
        return 1 + below(generator, 300);
    case SIZES_FEW: /* Many blocks fit exactly, or leave the smallest rest. */
        return 8 * (1 + below(generator, 8));
    case SIZES_POWERS: { /* These lie at the borders of size classes, and of growth steps. */
        const size_t power = (size_t)32 << below(generator, 9);
        return power - 24 + below(generator, 33);
    }
    case SIZES_MIXED:
        return 1 + below(generator, (size_t)8 << below(generator, 11));
    default:
        return 1 + below(generator, (size_t)1024 << below(generator, 8));
    }
}

/* Often the newest or the oldest, since those tend to lie at the ends of the heap. */
static size_t pick_block(struct generator *generator)
{
    const size_t choice = below(generator, 4);
    return choice == 0   ? 0
           : choice == 1 ? generator->live_count - 1
                         : below(generator, generator->live_count);
}

static void make_block(struct generator *generator, enum request_kind kind, size_t size)
{
    const size_t id = generator->trace.id_count;
    trace_add(&generator->trace, kind, id, size);
    generator->live[generator->live_count++] = (struct live_block){id, size};
}

/* A size of 0 ends the block. */
static void change_block(struct generator *generator, size_t index, enum request_kind kind,
                         size_t size)
{
    trace_add(&generator->trace, kind, generator->live[index].id, size);
    generator->live[index].size = size;
    if (size)
        return;
    generator->live_count--;
    for (; index < generator->live_count; index++)
        generator->live[index] = generator->live[index + 1];
}

static void add_realloc(struct generator *generator)
{
    const size_t index = pick_block(generator), size = generator->live[index].size;
    const size_t choice = below(generator, 3);
    change_block(generator, index, REQUEST_REALLOC,
                 choice == 0   ? size + below(generator, 64)
                 : choice == 1 ? size - below(generator, smaller(size, 64))
                               : random_size(generator));
}

static void add_usual_request(struct generator *generator)
{
    const bool is_growing = generator->trace.count / PHASE_REQUESTS % 2 == 0;
    if (generator->live_count && generator->shape.has_realloc && below(generator, 4) == 0)
        add_realloc(generator);
    else if (!generator->live_count || (generator->live_count < generator->shape.most_live &&
                                        below(generator, 10) < (is_growing ? 8U : 3U)))
        make_block(generator, REQUEST_ALLOC, random_size(generator));
    else
        change_block(generator, pick_block(generator), REQUEST_FREE, 0);
}

/* At least one block is live, and there is room for one more. */
static void add_edge_request(struct generator *generator)
{
    const size_t index = pick_block(generator), size = generator->live[index].size;
    switch (generator->shape.edge) {
    case EDGE_REALLOC_NULL:
        make_block(generator, REQUEST_REALLOC, random_size(generator));
        break;
    case EDGE_REALLOC_ZERO:
        change_block(generator, index, REQUEST_REALLOC, 0);
        break;
    case EDGE_SHRINKING:
        change_block(generator, index, REQUEST_REALLOC, 1 + below(generator, size));
        break;
    case EDGE_MALLOC_ZERO:
    case EDGE_HUGE_MALLOC:
        make_block(generator, REQUEST_ALLOC,
                   generator->shape.edge == EDGE_MALLOC_ZERO ? 0 : generator->max_heap + 1);
        change_block(generator, generator->live_count - 1, REQUEST_FREE, 0);
        break;
    case EDGE_FREE_NULL:
        trace_add(&generator->trace, REQUEST_FREE, (size_t)NULL_ID, 0);
        break;
    case EDGE_HUGE_REALLOC: /* It must fail, and the block must stay as it is. */
        trace_add(&generator->trace, REQUEST_REALLOC, generator->live[index].id,
                  generator->max_heap + 1);
        break;
    default:
        break;
    }
}

static struct trace make_trace(const char *name, struct shape shape, size_t max_heap, uint64_t seed)
{
    struct generator generator = {trace_new(name), shape, max_heap, seed, .live_count = 0};
    if (shape.edge == EDGE_FULL_HEAP) /* It leaves less room than the later requests need. */
        trace_add(&generator.trace, REQUEST_ALLOC, 0, max_heap - smaller(max_heap / 2, 64 << 10));
    while (generator.trace.count < shape.requests) {
        add_usual_request(&generator);
        if (generator.live_count && generator.live_count < shape.most_live &&
            below(&generator, 4) == 0)
            add_edge_request(&generator);
    }
    trace_balance(&generator.trace);
    return generator.trace;
}

struct trace *stress_traces(size_t max_heap, bool has_realloc, size_t *count)
{
    static const struct {
        const char *name;
        enum edge edge;
        bool is_realloc;
    } edges[] = {
        {"realloc-null", EDGE_REALLOC_NULL, true}, {"realloc-zero", EDGE_REALLOC_ZERO, true},
        {"shrinking", EDGE_SHRINKING, true},       {"malloc-zero", EDGE_MALLOC_ZERO, false},
        {"free-null", EDGE_FREE_NULL, false},      {"huge-malloc", EDGE_HUGE_MALLOC, false},
        {"huge-realloc", EDGE_HUGE_REALLOC, true}, {"full-heap", EDGE_FULL_HEAP, false},
    };
    static const char *const size_names[] = {"tiny", "small", "few", "powers", "mixed", "large"};
    static const size_t live_counts[] = {3, 10, 50, MOST_LIVE};

    struct trace *traces = NULL;
    *count = 0;
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        const struct shape shape = {edges[i].edge, SIZES_MIXED, MOST_LIVE, EDGE_REQUESTS, false};
        if (has_realloc || !edges[i].is_realloc)
            APPEND(traces, *count,
                   make_trace(format_text("stress-%s", edges[i].name), shape, max_heap, i));
    }
    for (enum sizes sizes = 0; sizes < COUNT_OF(size_names); sizes++) {
        for (size_t i = 0; i < TRACES_OF_EACH_SIZE; i++) {
            const struct shape shape = {EDGE_NONE, sizes, live_counts[i % COUNT_OF(live_counts)],
                                        RANDOM_REQUESTS, has_realloc};
            APPEND(traces, *count,
                   make_trace(format_text("stress-%s-%zu", size_names[sizes], i + 1), shape,
                              max_heap, COUNT_OF(edges) + sizes * TRACES_OF_EACH_SIZE + i));
        }
    }
    return traces;
}
