/* passes.c - One run of one trace: check it, check it again, time it. */
#include <fcntl.h>
#include <wchar.h>

#include "driver/run/bare_replay.h"
#include "driver/run/checks.h"
#include "fcyc.h"
#include "fsecs.h"
#include "memlib.h"

/* Above a program that is not position-independent and its malloc, and well under 4 GiB. */
#define LOW_HEAP_ADDRESS 0x50000000

#define AMPLE_HEAP ((size_t)128 << 20)

/* What a parent and its child share. */
static struct job {
    struct outcome outcome;
    struct run run;
} * job;

/* Where a course's limit is for its giant traces, the others get what any allocator can need. */
static size_t heap_limit_for(const struct trace *trace, const struct options *options)
{
    if (trace->is_giant)
        return course.giant_heap;
    if (options->max_heap != course.giant_heap)
        return options->max_heap;
    return (size_t)fmin(trace_total_bytes(trace, 0, 0), 16 * trace->peak_bytes) + AMPLE_HEAP;
}

struct run run_plan(const struct options *options, const struct trace *trace, double deadline)
{
    struct run run = {
        .allocator = &mm_allocator,
        .trace = trace,
        .setting = {.max_heap = heap_limit_for(trace, options), .sparse = trace->is_giant},
        .first_pass = PASS_FIRST_CHECK,
        .last_pass = course.correctness_only || trace->is_giant ? PASS_SECOND_CHECK : PASS_TIMED,
        .untimed = options->check_only,
        .in_place = options->no_fork,
        .limits = {HANG_SECS, deadline, .shows_progress = options->check_every},
        .heard_replay = 1,
    };
    run.extras[PASS_FIRST_CHECK] = (struct check_extras){
        .sweep_often = options->check_every,
        .call_checkheap = options->check_every,
        .search_above_top = true,
        .break_line = options->break_line,
    };
    return run;
}

struct run run_again(const struct run *run)
{
    struct run again = *run;
    again.untimed = true;
    again.heard_replay = 0;
    again.limits =
        (struct time_limits){.hang_secs = SHORT_HANG_SECS, .deadline = run->limits.deadline};
    again.placements = again.watch_log = (struct shared){0};
    again.extras[PASS_FIRST_CHECK] =
        (struct check_extras){.call_checkheap = run->extras[PASS_FIRST_CHECK].call_checkheap};
    return again;
}

/* ---- What the allocator prints ---- */

static int usual_stdout, usual_stderr, nowhere;

static void send_output(int out, int errors)
{
    fflush(NULL);
    dup2(out, STDOUT_FILENO);
    dup2(errors, STDERR_FILENO);
}

/* With no child, a crash cannot be run again to hear it. So only the timed replays are silent. */
static void listen_to_next_replay(void)
{
    const struct run *run = &job->run;
    const bool always = run->in_place && run->heard_replay;
    if (job->outcome.replays + 1 == run->heard_replay ||
        (always && job->outcome.pass != PASS_TIMED))
        send_output(run->heard_fd ? run->heard_fd : usual_stdout,
                    run->heard_fd ? run->heard_fd : usual_stderr);
    else
        send_output(nowhere, always ? usual_stderr : nowhere);

    /*
     * A printf in a loop can cost minutes, even into /dev/null. On a wide stream it gives up at
     * once. It keeps its cost only while an allocator that has not failed is timed.
     */
    const bool is_scored = job->outcome.pass == PASS_TIMED && !run->untimed && run->heard_replay;
    if (!run->in_place && job->outcome.replays >= run->heard_replay) {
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
    if (job->outcome.replays <= job->run.heard_replay)
        listen_to_next_replay();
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
        } while (outcome->replays < run->heard_replay && !outcome->fault);
    } else {
        mem_charge_calls();
        init_fsecs();
        set_fcyc_cleanup(after_bare_replay);
        outcome->secs = fsecs(replay_run, &replay);
    }
    outcome->in_allocator = false;
    discard(replay.blocks);
}

/* Returns false if the system refuses a sparse one. */
static bool make_heap(const struct run *run)
{
    const struct check_setting *setting = &run->setting;
    const bool low = run->allocator->on_low_stack || setting->conditions & WITH(CONDITION_LOW_HEAP);
    mem_set_limit(setting->max_heap);
    mem_set_place(low ? LOW_HEAP_ADDRESS : 0,
                  (setting->conditions & WITH(CONDITION_BELOW_HEAP)) != 0);
    if (setting->sparse)
        return mem_init_sparse() == 0;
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
        listen_to_next_replay();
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
        allocator->start_log(job->run.watch_log.memory, load_address());
    if (!allocator->on_low_stack)
        all_passes();
    else if (!allocator->on_low_stack(all_passes))
        die("mdriver: cannot put a stack below 4 GiB, as 4-byte pointers need. Try `make "
            "BITS=32`.");
}

bool run_is_ilp32_retry(const struct run *run)
{
    return run->allocator == build.ilp32.plain;
}

struct outcome run_trace(const struct run *run)
{
    const bool is_extra_form = run->allocator != &mm_allocator && run->allocator != &libc_allocator;
    struct shared memory = shared_create(sizeof *job);
    job = memory.memory;
    job->run = *run;
    job->run.in_place &= !is_extra_form;

    const struct outcome outcome = job->run.in_place
                                       ? run_in_place(do_job, &job->outcome)
                                       : run_in_child(do_job, &job->outcome, run->limits);
    shared_destroy(&memory);
    if (outcome.fault == FAULT_NO_START && !is_extra_form)
        exit(STATUS_BAD_CALL); /* The child has said why. */
    return outcome;
}
