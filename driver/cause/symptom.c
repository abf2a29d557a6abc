/* symptom.c - Puts a failed run into words: what happened, and where. */
#include "driver/cause/symptom.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/damage.h"
#include "driver/run/outcome.h"
#include "driver/run/replay.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/sandbox.h"
#include "driver/run/source_lines.h"

#define FRAMES_SHOWN 3
#define OUTPUT_SHOWN 1000 /* bytes */
#define LINES_SHOWN 10

static const struct request *request_at(const struct trace *trace, const struct outcome *outcome)
{
    return &trace->requests[outcome->request < trace->count ? outcome->request : trace->count - 1];
}

uint32_t failure_line(const struct trace *trace, const struct outcome *outcome)
{
    return outcome->call == CALL_INIT ? 0 : request_at(trace, outcome)->line;
}

static const char *call_words(const struct trace *trace, const struct outcome *outcome)
{
    const struct request *request = request_at(trace, outcome);
    const char *call;
    if (outcome->call == CALL_INIT)
        call = "mm_init";
    else if (outcome->request >= trace->count)
        call = "mm_calloc (tested after the last request)";
    else
        call = format_text("%s (%s)", request_function(request), request_text(request).text);
    return outcome->in_checkheap
               ? format_text("%s, called after %s,", mm_allocator.checker_name, call)
               : call;
}

static const char *signal_words(int number)
{
    static const char *const words[] = {
        [SIGSEGV] = "segmentation fault (SIGSEGV)",
        [SIGBUS] = "bus error (SIGBUS)",
        [SIGFPE] = "arithmetic error (SIGFPE), such as a division by zero",
        [SIGILL] = "illegal instruction (SIGILL)",
    };
    return (size_t)number < COUNT_OF(words) && words[number] ? words[number] : strsignal(number);
}

static const char *crash_words(const struct outcome *outcome)
{
    const struct crash *crash = &outcome->crash;
    const char *how = signal_words(outcome->status);
    if (outcome->status == SIGABRT)
        return "aborted (SIGABRT): it called abort, or an assertion failed";
    if (crash->stack_overflow)
        how = "stack overflow: endless recursion, or a huge local array";
    else if (crash->has_address)
        EXTEND(how, " at 0x%" PRIxPTR ", %.95s", crash->address, crash->place);
    else if (crash->signal == SIGSEGV || crash->signal == SIGBUS)
        EXTEND(how, " on a wild pointer");
    return format_text(
        "%s: %s", outcome->in_allocator ? "crashed" : "returned, and then the driver crashed", how);
}

const char *describe_failure(const struct run *run, const struct outcome *outcome)
{
    const char *text = call_words(run->trace, outcome);
    if (outcome->fault == FAULT_CRASH)
        EXTEND(text, " %s", crash_words(outcome));
    else if (outcome->fault == FAULT_EXIT)
        EXTEND(text, " ended the process with exit(%d)", outcome->status);
    else if (outcome->fault == FAULT_HANG)
        EXTEND(text, " hangs: it did not return in %g seconds", run->limits.hang_secs);
    else if (outcome->fault == FAULT_TIME_LIMIT)
        EXTEND(text, " was running when the trace timed out at its time limit");
    else if (outcome->fault == FAULT_MEMORY_LIMIT)
        EXTEND(text, " was running when the process passed its limit of %zu MiB of memory",
               sandbox_memory_limit(run) >> 20);
    else
        EXTEND(text, " %.255s", outcome->detail);
    if (outcome->pass != PASS_FIRST_CHECK && outcome->fault != FAULT_TIME_LIMIT)
        EXTEND(text, ", in %s replay of the trace",
               outcome->pass == PASS_TIMED ? "a timed" : "the second");
    return text;
}

static const char *kind_of(const struct outcome *outcome)
{
    static const char *const kinds[] = {[FAULT_CRASH] = "crash",
                                        [FAULT_EXIT] = "exit",
                                        [FAULT_HANG] = "hang",
                                        [FAULT_TIME_LIMIT] = "timeout"};
    if (ran_out_of_heap(outcome))
        return "out of heap";
    return outcome->fault < COUNT_OF(kinds) && kinds[outcome->fault] ? kinds[outcome->fault]
                                                                     : "wrong";
}

bool is_same_failure_point(const struct outcome *a, const struct outcome *b)
{
    return a->fault == b->fault && a->call == b->call && a->request == b->request;
}

/* A line in each of the innermost functions that were running. Returns their count. */
static size_t crash_lines(const struct result *failed, struct source_line lines[FRAMES_SHOWN])
{
    const struct crash *crash = &failed->outcome.crash;
    const size_t count = smaller(crash->frame_count, MAX_FRAMES);
    struct code_place *places = source_lines_find(failed->run.allocator, crash->frames, count);
    size_t found = 0;
    for (size_t i = 0; places && i < count * MAX_INLINED && found < FRAMES_SHOWN; i++) {
        const struct source_line *line = &places[i / MAX_INLINED].lines[i % MAX_INLINED];
        if (line->line && !(found && is_same_function(line, &lines[found - 1])))
            lines[found++] = *line;
    }
    free(places);
    return found;
}

struct source_line crash_line(const struct result *failed)
{
    struct source_line lines[FRAMES_SHOWN];
    return crash_lines(failed, lines) ? lines[0] : (struct source_line){.line = 0};
}

const char *locate_crash(const struct result *failed)
{
    struct source_line lines[FRAMES_SHOWN];
    struct texts calls = {0};
    for (size_t i = 0, count = crash_lines(failed, lines); i < count; i++)
        texts_add(&calls, source_place(&lines[i]));
    return calls.count ? format_text("in %s", texts_join(&calls, ", called from ", calls.count))
                       : NULL;
}

static const char *last_lines(const char *text)
{
    const char *start = text + strlen(text) - 1;
    for (size_t lines = 0; start > text; start--)
        if (start[-1] == '\n' && ++lines == LINES_SHOWN)
            break;
    return start;
}

/* The end of what the allocator printed in the replay that failed, or NULL. */
static const char *capture_output(const struct result *failed)
{
    FILE *output = failed->run.in_place || failed->outcome.fault == FAULT_TIME_LIMIT ||
                           failed->run.shown_replay == failed->outcome.replays
                       ? NULL
                       : temporary_file();
    if (!output)
        return NULL;
    struct run run = run_again(&failed->run);
    run.shown_replay = failed->outcome.replays;
    run.output_fds[0] = run.output_fds[1] = fileno(output);
    const bool fails_again = run_trace(&run).fault;
    if (fseek(output, -OUTPUT_SHOWN, SEEK_END) != 0)
        rewind(output);
    char *text = read_stream(output, NULL);
    fclose(output);
    const char *kept = fails_again && *text ? format_text("%s", last_lines(text)) : NULL;
    free(text);
    return kept;
}

static void blame_heap_limit(struct result *failed)
{
    const struct trace *trace = failed->trace;
    failed->error.line = trace->peak_line;
    failed->error.kind = "out of heap";
    failed->error.message = format_text(
        "out of heap, and no allocator can pass: the trace needs %.0f bytes here, and the heap "
        "limit is %zu. Raise it with --max-heap %.0fM",
        trace->peak_bytes, failed->run.setting.max_heap, ceil(2 * trace->peak_bytes / (1 << 20)));
}

void explain_failure(struct result *failed, bool is_first)
{
    if (trace_is_too_large(failed)) {
        blame_heap_limit(failed);
        return;
    }
    const struct outcome *outcome = &failed->outcome;
    struct explanation *error = &failed->error;
    struct outcome damage;
    const bool found = find_first_damage(&failed->run, outcome, &damage);
    const struct outcome *shown = found && outcome->fault == FAULT_DAMAGE ? &damage : outcome;
    error->line = failure_line(failed->trace, shown);
    error->kind = kind_of(outcome);
    if (outcome->fault == FAULT_DAMAGE && !found)
        error->message = format_text("a request up to this line %.255s", outcome->detail);
    else
        error->message = describe_failure(&failed->run, shown);
    error->output = is_first ? capture_output(failed) : NULL;

    texts_add(&error->notes, locate_crash(failed));
    if (found && shown != &damage)
        ADD_NOTE(error, "earlier, at line %" PRIu32 ": %s", failure_line(failed->trace, &damage),
                 describe_failure(&failed->run, &damage));
    if (failed->course_misses_it)
        ADD_NOTE(error,
                 "The course's driver would miss this bug, but a real program would lose data.");
}
