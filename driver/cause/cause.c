/* cause.c - Looks for the line of the bug behind a failed trace. It changes no verdict. */
#include "driver/cause/cause.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdlib.h>

#include "driver/base/files.h"
#include "driver/base/text.h"
#include "driver/cause/budget.h"
#include "driver/cause/hints.h"
#include "driver/cause/localization.h"
#include "driver/cause/shrink.h"
#include "driver/cause/symptom.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/run/allocator.h"
#include "driver/run/child.h"
#include "driver/run/outcome.h"
#include "driver/run/replay.h"
#include "driver/run/result.h"
#include "driver/run/run.h"
#include "driver/run/second_try.h"

#define REQUESTS_SHOWN 12
#define STEPS_WORTH_SHOWING 100 /* requests */
#define FAILURE_FILE "build/failure.rep"

/*
 * Saves the short trace, and returns its path as a word of shell. Returns NULL if it cannot be
 * saved, or if a script has built this driver for one run.
 */
static const char *save_failure(const struct trace *small, const struct trace *original)
{
    const char *path =
        is_same_file(".", build.root) ? FAILURE_FILE : format_text("%s/" FAILURE_FILE, build.root);
    const bool is_saved = !getenv("MDRIVER_COMMAND") &&
                          (is_same_file(path, original->path) || trace_save(small, path, true));
    return is_saved ? shell_word(path) : NULL;
}

static bool fails_too(const struct result *failed, const struct trace *trace)
{
    struct run run = run_again(&failed->run);
    run.trace = trace;
    return run_trace(&run).fault;
}

static void add_trace_notes(struct result *failed, const struct trace *small,
                            const struct options *options, bool is_instrumented)
{
    struct texts requests = {0};
    if (small->count <= REQUESTS_SHOWN) {
        for (size_t i = 0; i < small->count; i++)
            texts_add(&requests, format_text("%s", request_text(&small->requests[i]).text));
    }
    if (requests.count && failed->outcome.call != CALL_INIT)
        ADD_NOTE(&failed->error, "%s it:  %s",
                 small->count == 1 ? "This request shows"
                                   : format_text("These %zu requests show", small->count),
                 texts_join(&requests, ", ", SIZE_MAX));

    const char *path = save_failure(small, failed->trace);
    if (path && is_instrumented && !options->steps && fails_too(failed, small)) {
        struct options next = *options;
        next.strict = options->strict || needs_strict(failed, small);
        const char *flags = small->count <= STEPS_WORTH_SHOWING ? "--steps" : "--map map.html -c";
        ADD_NOTE(&failed->error, "Next: %s",
                 driver_command(&next, format_text("%s %s", flags, path)));
    }
}

/* If the failure that is analysed is not the one that was reported, adds a note that says so. */
static void add_furthest_note(struct result *failed, const struct result *furthest)
{
    if (furthest->outcome.fault == failed->outcome.fault &&
        furthest->outcome.call == failed->outcome.call &&
        furthest->outcome.request == failed->outcome.request)
        return;
    ADD_NOTE(&failed->error, "With %s, as in the course's own driver, it gets to line %" PRIu32 ":",
             furthest->run.allocator != failed->run.allocator ? "4-byte pointers"
                                                              : "a heap of zeros",
             failure_line(furthest->trace, &furthest->outcome));
    ADD_NOTE(&failed->error, "  %s", describe_failure(&furthest->run, &furthest->outcome));
}

bool has_cause_to_find(const struct result *failed)
{
    const struct outcome *outcome = &failed->outcome;
    return deserves_second_try(failed) && outcome->call != CALL_CALLOC_TEST &&
           !failed->run.in_place && !failed->run.setting.sparse &&
           charged_seconds() < failed->run.limits.deadline;
}

void find_cause(struct result *failed, const struct options *options)
{
    const struct result furthest = options->strict ? *failed : furthest_failure(failed);
    const struct shrink_goal goal = {
        .secs = ran_out_of_heap(&furthest.outcome) ? 0 : search_budget.shrink_secs};
    struct trace small;
    if (shrink(&furthest, &goal, &small) > SHRINK_OUT_OF_TIME)
        return;
    add_furthest_note(failed, &furthest);
    const bool is_instrumented = localize_fault(&furthest, &small, &failed->error);
    if (!is_instrumented)
        ADD_NOTE(&failed->error,
                 "The line of the bug cannot be looked for here. That needs a compiler "
                 "with -fsanitize=thread, and addr2line or atos.");
    if (!failed->error.is_unwritten)
        add_trace_notes(failed, &small, options, is_instrumented);
    trace_free(&small);
    if (ran_out_of_heap(&failed->outcome) && !failed->error.cause && !options->waste)
        ADD_NOTE(&failed->error, "To see where the heap went: %s",
                 driver_command(options, "--waste"));
}
