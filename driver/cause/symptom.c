/* symptom.c - Puts a failed run into words: what happened, and where. */
#include "driver/cause/cause.h"
#include "driver/run/allocator.h"

#define TEXT_SIZE 512
#define FRAMES_SHOWN 3
#define OUTPUT_SHOWN 1000 /* bytes */

static const struct request *request_at(const struct trace *trace, const struct outcome *outcome)
{
    return &trace->requests[outcome->request < trace->count ? outcome->request : trace->count - 1];
}

uint32_t failure_line(const struct trace *trace, const struct outcome *outcome)
{
    return outcome->call == CALL_INIT ? 0 : request_at(trace, outcome)->line;
}

static void name_call(char *text, const struct trace *trace, const struct outcome *outcome)
{
    const struct request *request = request_at(trace, outcome);
    if (outcome->in_checkheap)
        append_text(text, TEXT_SIZE, "%s, called after ", mm_allocator.checker_name);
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

char *describe_failure(const struct run *run, const struct outcome *outcome)
{
    char text[TEXT_SIZE] = "";
    name_call(text, run->trace, outcome);
    if (outcome->fault == FAULT_CRASH)
        name_crash(text, outcome);
    else if (outcome->fault == FAULT_EXIT)
        append_text(text, TEXT_SIZE, "ended the process with exit(%d)", outcome->status);
    else if (outcome->fault == FAULT_HANG)
        append_text(text, TEXT_SIZE, "hangs: it did not return in %g seconds",
                    run->limits.hang_secs);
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
    if (ran_out_of_heap(outcome))
        return "out of heap";
    return outcome->fault < COUNT_OF(kinds) && kinds[outcome->fault] ? kinds[outcome->fault]
                                                                     : "wrong";
}

char *locate_crash(const struct result *failed)
{
    const struct crash *crash = &failed->outcome.crash;
    const size_t count = smaller(crash->frame_count, MAX_FRAMES);
    struct code_place *places = source_lines_find(failed->run.program, crash->frames, count);
    char text[2 * TEXT_SIZE] = "";
    const char *last = "";
    for (size_t i = 0, shown = 0; places && i < count * MAX_INLINED && shown < FRAMES_SHOWN; i++) {
        const struct source_line *line = &places[i / MAX_INLINED].lines[i % MAX_INLINED];
        if (!line->line || strcmp(line->function, last) == 0)
            continue;
        last = line->function;
        append_text(text, sizeof text, "%s %s (%s:%" PRIu32 ")", shown++ ? ", called from" : "in",
                    line->function, source_file(line), line->line);
    }
    free(places);
    return *text ? format_text("%s", text) : NULL;
}

/* The end of what the allocator printed in the replay that failed, or NULL. */
static char *hear_failure(const struct result *failed)
{
    FILE *heard = failed->run.in_place || failed->outcome.fault == FAULT_TIME_LIMIT ||
                          failed->run.heard_replay == failed->outcome.replays
                      ? NULL
                      : tmpfile();
    if (!heard)
        return NULL;
    struct run run = run_again(&failed->run);
    run.heard_replay = failed->outcome.replays;
    run.heard_fd = fileno(heard);
    char text[OUTPUT_SHOWN + 1] = "";
    if (run_trace(&run).fault) {
        if (fseek(heard, -OUTPUT_SHOWN, SEEK_END) != 0)
            rewind(heard);
        text[fread(text, 1, OUTPUT_SHOWN, heard)] = '\0';
    }
    fclose(heard);
    return *text ? format_text("%s", text) : NULL;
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
    error->output = is_first ? hear_failure(failed) : NULL;

    texts_add(&error->notes, locate_crash(failed));
    if (found && shown != &damage) {
        char *earlier = describe_failure(&failed->run, &damage);
        texts_add(&error->notes, format_text("earlier, at line %" PRIu32 ": %s",
                                             failure_line(failed->trace, &damage), earlier));
        free(earlier);
    }
    if (failed->course_misses_it)
        texts_add(
            &error->notes,
            format_text(
                "The course's driver would miss this bug, but a real program would lose data."));
}
