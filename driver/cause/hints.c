/*
 * hints.c - Usual causes of a failure, each named only where an experiment shows it, and
 * the command that shows the failure again.
 */
#include "driver/cause/hints.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/input/course.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"
#include "driver/run/replay.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/second_try.h"

#define SMALL_SIZE ((size_t)5000)

/* Did the pass fail only because another had gone before it in the same process? */
static bool keeps_state_across_init(const struct result *failed)
{
    struct run alone = run_again(&failed->run);
    alone.first_pass = alone.last_pass = failed->outcome.pass;
    alone.in_place = false;
    return !run_trace(&alone).fault;
}

/* The same requests pass when no size and no offset is large. */
static bool fails_only_when_giant(const struct result *failed)
{
    struct trace small = *failed->trace;
    small.requests = memcpy(new_array(small.count, sizeof *small.requests), failed->trace->requests,
                            small.count * sizeof *small.requests);
    trace_scale_down(&small, 8 * sizeof(size_t) - 1, SMALL_SIZE);
    struct run run = run_again(&failed->run);
    run.trace = &small;
    run.in_place = false;
    const bool passes = !run_trace(&run).fault;
    free(small.requests);
    return passes;
}

/* A check fills the heap with junk first. A timed replay finds it as the last one has left it. */
static const char *kept_state_hint(enum pass pass)
{
    return format_text(
        "the same requests worked after the first mm_init, so state is kept across mm_init%s",
        pass == PASS_TIMED ? ": in a global or static variable, or in a word of the heap that is "
                             "read before it is set"
                           : ". It must reset every global and static variable");
}

static const char *cut_pointer_hint(void)
{
    const char *text =
        "the address looks like a heap pointer cut to 32 bits. Pointers take 8 bytes "
        "here: store them whole, or as offsets";
    if (course.is_ilp32)
        EXTEND(text, ", or build with %s`make BITS=32`",
               build.can_build_ilp32 ? "`make BITS=x32` or " : "");
    return text;
}

static const char *hint(const struct result *failed)
{
    const struct outcome *outcome = &failed->outcome;
    if (outcome->fault == FAULT_TIME_LIMIT || trace_is_too_large(failed))
        return NULL;
    if (outcome->pass != PASS_FIRST_CHECK && keeps_state_across_init(failed))
        return kept_state_hint(outcome->pass);
    /* Where the heap starts at a multiple of 4 GiB, half of a pointer is the same as an offset. */
    if (outcome->crash.cut_pointer && outcome->crash.has_address &&
        outcome->crash.address < failed->run.setting.max_heap)
        return "the address is a small number. It may be a size or an offset that is used as a "
               "pointer, or a heap pointer cut to 32 bits";
    if (outcome->cut_pointer || outcome->crash.cut_pointer)
        return cut_pointer_hint();
    if (outcome->pass == PASS_SECOND_CHECK && !failed->run.setting.conditions)
        return "in this replay new heap memory held different bytes. Is a word read before it is "
               "set?";
    if (outcome->heap_exhausted && outcome->fault != FAULT_NULL)
        return "mem_sbrk had just failed. It returns (void *)-1 then, not NULL";
    return NULL;
}

void add_hint(struct result *failed)
{
    if (failed->trace->is_giant && deserves_second_try(failed) && fails_only_when_giant(failed)) {
        failed->error.cause =
            "the same requests pass with small sizes, so a size or an offset is kept in 32 bits, "
            "or has some other limit. Use size_t for sizes, and pointers for links.";
        failed->error.is_sure = true;
        ADD_NOTE(&failed->error, "cause: %s", failed->error.cause);
        return;
    }
    const char *text = hint(failed);
    if (text)
        ADD_NOTE(&failed->error, "hint: %s", text);
}

const char *driver_command(const struct options *options, const char *flags)
{
    /*
     * A script that builds a driver for one run puts the command that the user can type in this
     * variable.
     */
    const char *command = getenv("MDRIVER_COMMAND");
    if (!command)
        command = format_text("%s%s%s", build.emulator, *build.emulator ? " " : "",
                              shell_word(options->program));
    EXTEND(command, "%s%s%s%s%s", options->stress ? " --stress" : "", *flags ? " " : "", flags,
           options->check_every ? " -D" : "",
           options->strict && !build.is_strict ? " --strict" : "");
    if (options->max_heap != course.max_heap)
        EXTEND(command, " --max-heap %zu", options->max_heap);
    return command;
}

static const char *rerun_command(const struct result *failed, const struct options *options)
{
    const bool has_file = !options->stress || options->files.count;
    const char *command = driver_command(
        options, has_file ? format_text("%s %s", failed->outcome.pass == PASS_TIMED ? "-f" : "-c",
                                        shell_word(failed->trace->path))
                          : "");
    if (options->perturb)
        EXTEND(command, " --perturb %" PRIu64, options->perturb_seed);
    return command;
}

const char *reproduce_note(const struct result *failed, const struct options *options)
{
    if (trace_is_too_large(failed))
        return NULL;
    const enum fault fault = failed->outcome.fault;
    const char *note = format_text("reproduce: %s", rerun_command(failed, options));
    /*
     * --no-fork is left out where a parent process is needed: to end a run that takes too long, to
     * give a second try, or to say more of a crash than "Segmentation fault".
     */
    if (fault == FAULT_TIME_LIMIT && isfinite(options->trace_secs))
        EXTEND(note, " -s %g", options->trace_secs);
    else if (fault != FAULT_TIME_LIMIT && fault != FAULT_HANG && fault != FAULT_CRASH &&
             !options->stress && !run_is_ilp32_retry(&failed->run) &&
             !failed->run.setting.conditions)
        EXTEND(note, " --no-fork");
    return note;
}

/* A debugger cannot start a script, nor give a second try. */
const char *debugger_note(const struct result *failed, const struct options *options)
{
    if (failed->outcome.fault != FAULT_CRASH)
        return NULL;
    if (getenv("MDRIVER_COMMAND") || *build.emulator)
        return "To see the crash in gdb, build your own mdriver with `make`, and run that in gdb.";
    return format_text("To see the crash%s: gdb -ex run --args %s",
                       run_is_ilp32_retry(&failed->run) ? ", after you build with BITS=x32" : "",
                       rerun_command(failed, options));
}
