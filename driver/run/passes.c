#include "passes.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "driver/base/arrays.h"
#include "driver/input/course.h"
#include "driver/run/bare_replay.h"
#include "driver/run/junk.h"
#include "fcyc.h"
#include "fsecs.h"
#include "memlib.h"

struct run run_plan(const struct options *options, const struct trace *trace, double deadline)
{
    struct run run = {
        .options = options,
        .trace = trace,
        .first_pass = PASS_FIRST_CHECK,
        .last_pass = options->check_only       ? PASS_FIRST_CHECK
                     : course.correctness_only ? PASS_SECOND_CHECK
                                               : PASS_TIMED,
        .limits = {HANG_SECS, deadline},
    };
    run.extras[PASS_FIRST_CHECK] = (struct check_extras){
        .sweep_every = options->check_every,
        .call_checkheap = options->check_every,
        .search_above_top = true,
        .break_line = options->break_line,
    };
    return run;
}

/* Sends a descriptor to /dev/null, and returns a copy for `unmute`. */
static int mute(int fd)
{
    fflush(NULL);
    const int saved = dup(fd);
    const int null = open("/dev/null", O_WRONLY);
    dup2(null, fd);
    close(null);
    return saved;
}

static void unmute(int fd, int saved)
{
    fflush(NULL);
    dup2(saved, fd);
    close(saved);
}

static void timed_pass(const struct run *run, struct outcome *outcome)
{
    struct replay replay = {
        .trace = run->trace,
        .allocator = run->use_libc ? &libc_allocator : &mm_allocator,
        .outcome = outcome,
        .blocks = xcalloc(run->trace->slot_count, sizeof *replay.blocks),
    };
    init_fsecs();
    set_fcyc_cleanup(replay_reset);
    outcome->in_allocator = true;
    outcome->secs = fsecs(replay_run, &replay);
    outcome->in_allocator = false;
    free(replay.blocks);
}

static void one_pass(const struct run *run, enum pass pass, struct outcome *outcome)
{
    /* An allocator's debugging output is wanted once, not once for each timing sample. */
    const bool drop_stdout = run->silent || pass != run->first_pass;
    const bool drop_stderr = run->silent || (pass == PASS_TIMED && !run->options->no_fork);
    const int saved_stdout = drop_stdout ? mute(STDOUT_FILENO) : -1;
    const int saved_stderr = drop_stderr ? mute(STDERR_FILENO) : -1;

    outcome->pass = pass;
    if (pass == PASS_TIMED)
        timed_pass(run, outcome);
    else
        check_pass(run->trace, &run->extras[pass], run->options->max_heap, outcome);

    if (drop_stdout)
        unmute(STDOUT_FILENO, saved_stdout);
    if (drop_stderr)
        unmute(STDERR_FILENO, saved_stderr);
}

static void all_passes(const void *argument, struct outcome *outcome)
{
    const struct run *run = argument;
    mem_set_limit(run->options->max_heap);
    mem_init();
    junk_attach(run->options->max_heap);
    for (enum pass pass = run->first_pass; pass <= run->last_pass && !outcome->fault; pass++)
        one_pass(run, pass, outcome);
    mem_deinit();
}

struct outcome run_trace(const struct run *run)
{
    return run->options->no_fork ? run_in_place(all_passes, run)
                                 : run_in_child(all_passes, run, run->limits);
}
