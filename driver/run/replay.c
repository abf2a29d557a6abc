/* replay.c - One run of one trace: check it, check it again, and time it. */
#include "driver/run/replay.h"

#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <wchar.h>

#include "driver/base/fatal.h"
#include "driver/base/memory.h"
#include "driver/base/shared.h"
#include "driver/base/util.h"
#include "driver/run/allocator.h"
#include "driver/run/bare_replay.h"
#include "driver/run/check.h"
#include "driver/run/child.h"
#include "driver/run/crash.h"
#include "driver/run/junk.h"
#include "driver/run/machine.h"
#include "driver/run/outcome.h"
#include "driver/run/run.h"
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
} * job;

/* ---- What the allocator prints ---- */

static int usual_stdout, usual_stderr, nowhere;

static void send_output(int out, int errors)
{
    fflush(NULL);
    dup2(out, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
}

/*
 * Chooses where the allocator's output goes in the next replay. With no child process, a crash
 * cannot be repeated to capture its output, so then only the timed replays are silent.
 */
static void route_output(void)
{
    const struct run *run = &job->run;
    const bool always = run->in_place && run->shown_replay;
    if (job->outcome.replays + 1 == run->shown_replay ||
        (always && job->outcome.pass != PASS_TIMED))
        send_output(run->output_fd ? run->output_fd : usual_stdout,
                    run->output_fd ? run->output_fd : usual_stderr);
    else
        send_output(nowhere, always ? usual_stderr : nowhere);

    /*
     * A printf in a loop can take minutes, even into /dev/null. But printf returns at once on a
     * stream that is set to wide characters. So the streams are set so, except while a correct
     * allocator is timed: there its printing must count.
     */
    const bool is_scored = job->outcome.pass == PASS_TIMED && !run->untimed && run->shown_replay;
    if (!run->in_place && job->outcome.replays >= run->shown_replay) {
        FILE *const streams[] = {stdout, stderr};
        for (size_t i = 0; i < COUNT_OF(streams); i++)
            if (freopen("/dev/null", "w", streams[i]))
                fwide(streams[i], is_scored ? -1 : 1);
    }
}

/* ---- The passes ---- */

static void after_bare_replay(void *replay)
{
    replay_reset(replay);
    if (job->outcome.replays <= job->run.shown_replay)
        route_output();
}

static void timed_pass(const struct run *run, struct outcome *outcome)
{
    struct replay replay = {
        .trace = run->trace,
        .allocator = run->allocator,
        .outcome = outcome,
        .blocks = new_array(run->trace->slot_count, sizeof *replay.blocks),
    };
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
    free(replay.blocks);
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
    junk_attach(setting->max_heap);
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
    usual_stdout = dup(STDOUT_FILENO);
    usual_stderr = dup(STDERR_FILENO);
    nowhere = open("/dev/null", O_WRONLY);

    for (enum pass pass = run->first_pass; pass <= run->last_pass && !outcome->fault; pass++) {
        outcome->pass = pass;
        route_output();
        if (pass == PASS_TIMED)
            timed_pass(run, outcome);
        else
            check_pass(run, pass == run->first_pass ? run->placements.memory : NULL, outcome);
    }

    send_output(usual_stdout, usual_stderr);
    close(usual_stdout);
    close(usual_stderr);
    close(nowhere);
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
    struct shared memory = shared_create(sizeof *job);
    job = memory.memory;
    job->run = *run;
    job->run.in_place &= !is_extra_form;

    const struct outcome outcome = job->run.in_place ? run_in_place(do_job, &job->outcome, run)
                                                     : run_in_child(do_job, &job->outcome, run);
    shared_destroy(&memory);
    if (outcome.fault == FAULT_NO_START && !is_extra_form)
        exit(STATUS_USAGE_ERROR); /* The child has said why. */
    return outcome;
}
