/* replay.c - One run of one trace: check it, check it again, and time it. */
#include "driver/run/replay.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/fatal.h"
#include "driver/base/memory.h"
#include "driver/base/shared.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/audit.h"
#include "driver/run/bare_replay.h"
#include "driver/run/check.h"
#include "driver/run/child.h"
#include "driver/run/crash.h"
#include "driver/run/junk.h"
#include "driver/run/machine.h"
#include "driver/run/outcome.h"
#include "driver/run/output.h"
#include "driver/run/run.h"
#include "driver/run/sandbox.h"
#include "driver/run/source_lines.h"
#include "fcyc.h"
#include "fsecs.h"
#include "memlib.h"

/* Far enough above the program and libc's heap, and well under 4 GiB. */
#define LOW_HEAP_ADDRESS 0x50000000

/* What a parent and its child share. */
static struct job {
    struct outcome outcome;
    struct run run;
    size_t offsets[]; /* for the audit: one for each request */
} * job;

/* The last replay that was timed and then checked. */
static struct {
    void **addresses;
    size_t heap_bytes;
    bool is_there;
} checked;

/* Most allocators do the same in every replay, and to compare is far quicker than to check. */
static void check_bare_replay(const struct replay *replay)
{
    const size_t size = replay->trace->count * sizeof *replay->addresses;
    if (checked.is_there && mem_heapsize() == checked.heap_bytes &&
        memcmp(checked.addresses, replay->addresses, size) == 0)
        return;
    job->outcome.in_allocator = false;
    check_addresses(&job->run, replay->addresses, &job->outcome);
    job->outcome.in_allocator = true;
    memcpy(checked.addresses, replay->addresses, size);
    checked.heap_bytes = mem_heapsize();
    checked.is_there = true;
    job->outcome.timed_heap_bytes = larger(job->outcome.timed_heap_bytes, mem_heapsize());
}

static void after_bare_replay(void *replay)
{
    if (job->run.allocator != &libc_allocator && !job->outcome.fault)
        check_bare_replay(replay);
    replay_reset(replay);
    if (job->outcome.replays <= job->run.shown_replay)
        output_route(&job->run, &job->outcome);
}

static void timed_pass(const struct run *run, struct outcome *outcome)
{
    struct replay replay = replay_create(run->trace, run->allocator, outcome);
    checked.addresses = new_array(run->trace->count, sizeof *checked.addresses);
    checked.is_there = false;
    outcome->in_allocator = true;
    if (run->untimed) {
        do {
            replay_run(&replay);
            after_bare_replay(&replay);
        } while (outcome->replays < run->shown_replay && !outcome->fault);
    } else {
        mem_charge_calls();
        init_fsecs();
        set_fcyc_cleanup(after_bare_replay);
        outcome->secs = fsecs(replay_run, &replay);
    }
    outcome->in_allocator = false;
    free(checked.addresses);
    replay_destroy(&replay);
    if (run->first_pass == PASS_TIMED) /* No check has measured it. */
        outcome->heap_bytes = mem_heapsize();
}

/* Returns false if this system cannot make a sparse one. */
static bool make_heap(const struct run *run)
{
    const struct check_setting *setting = &run->setting;
    const bool low = run->allocator->on_low_stack || setting->conditions & WITH(CONDITION_LOW_HEAP);
    mem_set_limit(setting->max_heap);
    mem_set_place(low ? LOW_HEAP_ADDRESS : 0,
                  (setting->conditions & WITH(CONDITION_BELOW_HEAP)) != 0);
    if (setting->sparse)
        return !addresses_cost_memory() && mem_init_sparse() == 0;
    mem_init();
    if (run->allocator->on_low_stack &&
        (uint64_t)(uintptr_t)mem_heap_lo() + setting->max_heap > UINT32_MAX)
        die("mdriver: 4-byte pointers cannot reach a heap of %zu bytes: lower --max-heap",
            setting->max_heap);
    junk_attach();
    return true;
}

static void all_passes(void)
{
    const struct run *run = &job->run;
    struct outcome *outcome = &job->outcome;
    if (!run->in_place) {
        crash_catch(&outcome->crash);
        count_processor_time(outcome);
    }
    if (!make_heap(run)) {
        outcome->heap_refused = outcome->finished = true;
        return;
    }
    output_start(run);
    if (run->is_confined)
        sandbox_child(run);
    for (enum pass pass = run->first_pass; pass <= run->last_pass && !outcome->fault; pass++) {
        outcome->pass = pass;
        output_route(run, outcome);
        if (pass == PASS_TIMED)
            timed_pass(run, outcome);
        else
            check_pass(run, pass == run->first_pass ? run->placements.memory : NULL, job->offsets,
                       outcome);
    }
    output_finish();
    mem_deinit();
    outcome->finished = true;
}

static void do_job(void)
{
    const struct allocator *allocator = job->run.allocator;
    if (allocator->start_log)
        allocator->start_log(job->run.event_log.memory, load_address());
    if (!allocator->on_low_stack)
        all_passes();
    else if (!allocator->on_low_stack(all_passes))
        die("mdriver: cannot put a stack below 4 GiB, as 4-byte pointers need. Try `make "
            "BITS=32`.");
}

struct outcome run_trace(const struct run *run)
{
    const bool is_extra_form = run->allocator != &mm_allocator && run->allocator != &libc_allocator;
    struct shared memory = shared_create(sizeof *job + run->trace->count * sizeof *job->offsets);
    job = memory.memory;
    job->run = *run;
    job->run.in_place &= !is_extra_form;

    struct outcome outcome = job->run.in_place ? run_in_place(do_job, &job->outcome, run)
                                               : run_in_child(do_job, &job->outcome, run);
    audit(run, job->offsets, &outcome);
    shared_destroy(&memory);
    if (outcome.fault == FAULT_NO_START && !is_extra_form)
        exit(STATUS_USAGE_ERROR); /* The child has said why. */
    return outcome;
}
