#include "symptom.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arrays.h"
#include "driver/base/fail.h"
#include "driver/base/text.h"
#include "driver/cause/rerun.h"
#include "driver/input/course.h"
#include "driver/run/allocator.h"
#include "driver/run/source_lines.h"

#define TEXT_SIZE 512

/* ---- What happened ---- */

static const struct request *request_at(const struct trace *trace, const struct outcome *outcome)
{
    return &trace->requests[outcome->request < trace->count ? outcome->request : trace->count - 1];
}

static void name_call(char *text, const struct trace *trace, const struct outcome *outcome)
{
    const struct request *request = request_at(trace, outcome);
    if (outcome->in_checkheap)
        append_text(text, TEXT_SIZE, "mm_checkheap, called after ");
    if (outcome->call == CALL_INIT)
        append_text(text, TEXT_SIZE, "mm_init");
    else if (outcome->request >= trace->count)
        append_text(text, TEXT_SIZE, "mm_calloc (tested after the last request)");
    else
        append_text(text, TEXT_SIZE, "%s (%s)", request_function(request),
                    request_text(request).text);
    append_text(text, TEXT_SIZE, outcome->in_checkheap ? ", " : " ");
}

static const char *signal_words(int signal_number)
{
    switch (signal_number) {
    case SIGSEGV:
        return "segmentation fault (SIGSEGV)";
    case SIGBUS:
        return "bus error (SIGBUS)";
    case SIGFPE:
        return "arithmetic error (SIGFPE), such as a division by zero";
    case SIGILL:
        return "illegal instruction (SIGILL)";
    default:
        return strsignal(signal_number);
    }
}

static void name_crash(char *text, const struct outcome *outcome)
{
    const struct crash *crash = &outcome->crash;
    if (outcome->status == SIGABRT) {
        append_text(text, TEXT_SIZE, "aborted (SIGABRT): it called abort, or an assertion failed");
        return;
    }
    append_text(text, TEXT_SIZE, "%s: ",
                outcome->in_allocator ? "crashed" : "returned, and then the driver crashed");
    if (crash->stack_overflow)
        append_text(text, TEXT_SIZE, "stack overflow: endless recursion, or a huge local array");
    else if (crash->has_address)
        append_text(text, TEXT_SIZE, "%s at 0x%" PRIxPTR ", %.95s", signal_words(outcome->status),
                    crash->address, crash->place);
    else
        append_text(text, TEXT_SIZE, "%s%s", signal_words(outcome->status),
                    crash->signal == SIGSEGV || crash->signal == SIGBUS ? " on a wild pointer"
                                                                        : "");
}

static char *describe(const struct trace *trace, const struct outcome *outcome)
{
    char text[TEXT_SIZE] = "";
    name_call(text, trace, outcome);
    if (outcome->fault == FAULT_CRASH)
        name_crash(text, outcome);
    else if (outcome->fault == FAULT_EXIT)
        append_text(text, TEXT_SIZE, "ended the process with exit(%d)", outcome->status);
    else if (outcome->fault == FAULT_HANG)
        append_text(text, TEXT_SIZE, "hangs: it did not return in %g seconds", HANG_SECS);
    else if (outcome->fault == FAULT_TIME_LIMIT)
        append_text(text, TEXT_SIZE, "was running when the trace timed out at its time limit");
    else
        append_text(text, TEXT_SIZE, "%.255s", outcome->detail);
    if (outcome->pass != PASS_FIRST_CHECK && outcome->fault != FAULT_TIME_LIMIT)
        append_text(text, TEXT_SIZE, ", in %s replay of the trace",
                    outcome->pass == PASS_TIMED ? "a timed" : "the second");
    return format_text("%s", text);
}

static const char *kind_of(const struct outcome *outcome)
{
    static const char *const kinds[] = {[FAULT_CRASH] = "crash",
                                        [FAULT_EXIT] = "exit",
                                        [FAULT_HANG] = "hang",
                                        [FAULT_TIME_LIMIT] = "timeout"};
    if (outcome->fault == FAULT_NULL && outcome->heap_exhausted)
        return "out of heap";
    return outcome->fault < COUNT_OF(kinds) && kinds[outcome->fault] ? kinds[outcome->fault]
                                                                     : "wrong";
}

/* ---- The likely cause ---- */

static const char *hint(const struct run *run, const struct outcome *outcome)
{
    if (keeps_state_across_init(run, outcome))
        return "the same requests worked after the first mm_init, so state is kept across "
               "mm_init. It must reset every global and static variable";
    if (outcome->cut_pointer || outcome->crash.cut_pointer)
        return "the address looks like a heap pointer cut to 32 bits. Pointers take 8 bytes here: "
               "store them whole, or as offsets, or build with `make BITS=32`";
    if (outcome->pass == PASS_SECOND_CHECK && outcome->fault != FAULT_TIME_LIMIT)
        return "this replay had other junk in its fresh memory. Is a word read before it is set?";
    if (outcome->fault == FAULT_HANG)
        return "a free list with a cycle, or a block of size 0, makes a search go round for ever";
    if (!outcome->heap_exhausted)
        return NULL;
    if (outcome->fault != FAULT_NULL)
        return "mem_sbrk had just failed. It returns (void *)-1 then, not NULL";
    if (outcome->freed_any && !outcome->reused_any)
        return "the heap is used up because freed blocks are never reused";
    return "the heap is used up. To see where the space went, raise --max-heap and add --waste";
}

/* ---- How to see it again ---- */

static void write_shell_word(FILE *out, const char *word)
{
    char *quoted = shell_word(word);
    fputs(quoted, out);
    free(quoted);
}

static char *reproduce_note(const struct run *run, const struct outcome *outcome)
{
    const struct options *options = run->options;
    char *text = NULL;
    size_t length;
    FILE *out = open_memstream(&text, &length);
    if (!out)
        die("out of memory");
    fputs("reproduce: ", out);
    /* A script that builds a driver for one run says here what the user can type instead. */
    const char *command = getenv("MDRIVER_COMMAND");
    if (command) {
        fputs(command, out);
    } else {
        fprintf(out, "%s%s", build_emulator, *build_emulator ? " " : "");
        write_shell_word(out, options->program);
    }
    fputs(outcome->pass == PASS_FIRST_CHECK ? " -c " : " -f ", out);
    write_shell_word(out, run->trace->path);
    if (options->check_every)
        fputs(" -D", out);
    if (options->perturb)
        fprintf(out, " --perturb %" PRIu64, options->perturb_seed);
    if (options->max_heap != course.max_heap)
        fprintf(out, " --max-heap %zu", options->max_heap);
    /* Only a parent process can end a run that takes too long. */
    if (outcome->fault == FAULT_TIME_LIMIT && isfinite(options->trace_secs))
        fprintf(out, " -s %g", options->trace_secs);
    else if (outcome->fault != FAULT_TIME_LIMIT && outcome->fault != FAULT_HANG)
        fputs(" --no-fork", out);
    fclose(out);
    return text;
}

/* ---- All together ---- */

static void add_note(struct explanation *explanation, char *note)
{
    if (note)
        explanation->notes[explanation->note_count++] = note;
}

/* These may be the late echo of a stray write, and are cheap to run again. */
static bool may_follow_damage(enum fault fault)
{
    return fault == FAULT_DAMAGE || fault == FAULT_CRASH || fault == FAULT_OVERLAP ||
           fault == FAULT_OUTSIDE || fault == FAULT_MISALIGNED;
}

struct explanation explain(const struct run *run, const struct outcome *outcome)
{
    const struct trace *trace = run->trace;
    struct outcome damage;
    const bool found =
        may_follow_damage(outcome->fault) && find_first_damage(run, outcome, &damage);
    const struct outcome *shown = found && outcome->fault == FAULT_DAMAGE ? &damage : outcome;
    struct explanation result = {.line = request_at(trace, shown)->line, .kind = kind_of(outcome)};
    if (outcome->fault == FAULT_DAMAGE && !found)
        result.message = format_text("a request up to this line %.255s", outcome->detail);
    else
        result.message = describe(trace, shown);

    add_note(&result, source_lines_locate(&outcome->crash));
    if (found && shown != &damage) {
        char *earlier = describe(trace, &damage);
        add_note(&result, format_text("earlier, at line %" PRIu32 ": %s",
                                      request_at(trace, &damage)->line, earlier));
        free(earlier);
    }
    const char *cause = hint(run, outcome);
    add_note(&result, cause ? format_text("hint: %s", cause) : NULL);
    add_note(&result, reproduce_note(run, outcome));
    return result;
}
