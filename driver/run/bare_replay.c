/*
 * bare_replay.c - The loop that is timed. It does as little as it can besides calling the
 * allocator.
 */
#include "driver/run/bare_replay.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/base/memory.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"

static int libc_init(void)
{
    return 0;
}

const struct allocator libc_allocator = {.init = libc_init,
                                         .malloc = malloc,
                                         .free = free,
                                         .realloc = realloc,
                                         .pointer_bytes = sizeof(void *)};

struct replay replay_create(const struct trace *trace, const struct allocator *allocator,
                            struct outcome *outcome)
{
    return (struct replay){.trace = trace,
                           .allocator = allocator,
                           .outcome = outcome,
                           .blocks = new_array(trace->slot_count, sizeof(void *)),
                           .addresses = new_array(trace->count, sizeof(void *))};
}

void replay_destroy(struct replay *replay)
{
    free(replay->blocks);
    free(replay->addresses);
}

static void fail_timed(struct outcome *outcome, enum fault fault)
{
    outcome->fault = fault;
    snprintf(outcome->detail, sizeof outcome->detail, "failed while being timed");
}

void replay_run(void *argument)
{
    const struct replay *replay = argument;
    const struct allocator allocator = *replay->allocator;
    const struct request *request = replay->trace->requests;
    const uint32_t count = (uint32_t)replay->trace->count;
    struct outcome *outcome = replay->outcome;
    void **blocks = replay->blocks, **addresses = replay->addresses;
    if (outcome->fault)
        return;

    outcome->replays++;
    outcome->request = 0;
    outcome->call = CALL_INIT;
    if (allocator.init() < 0) {
        fail_timed(outcome, FAULT_INIT);
        return;
    }
    outcome->call = CALL_REQUEST;
    for (uint32_t i = 0; i < count; i++, request++) {
        void **block = &blocks[request->slot];
        outcome->request = i;
        if (request->kind == REQUEST_FREE) {
            allocator.free(*block);
            *block = NULL;
            continue;
        }
        void *address;
        if (request->kind == REQUEST_ALLOC) {
            address = allocator.malloc(request->size);
        } else {
            void *moved = allocator.realloc(*block, request->size);
            address = request->size ? moved : NULL;
        }
        *block = addresses[i] = address;
        if (__builtin_expect(!address, 0) && request->size) {
            fail_timed(outcome, FAULT_NULL);
            return;
        }
    }
}

void replay_reset(void *argument)
{
    const struct replay *replay = argument;
    for (size_t slot = 0; slot < replay->trace->slot_count; slot++) {
        /* mm_init forgets its blocks. libc has no such call. */
        if (replay->allocator == &libc_allocator)
            free(replay->blocks[slot]);
        replay->blocks[slot] = NULL;
    }
}
