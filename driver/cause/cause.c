/* cause.c - Looks for the line of the bug behind a failed trace. It changes no verdict. */
#include "driver/cause/cause.h"

#include <inttypes.h>
#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

#include "driver/base/files.h"
#include "driver/base/outfile.h"
#include "driver/base/text.h"
#include "driver/cause/budget.h"
#include "driver/cause/hints.h"
#include "driver/cause/localization.h"
#include "driver/cause/shrink.h"
#include "driver/cause/symptom.h"
#include "driver/input/options.h"
#include "driver/input/trace.h"
#include "driver/input/trace_file.h"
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
    struct outfile file = {.path = path, .may_fail = true};
    const bool is_saved = !getenv("MDRIVER_COMMAND") &&
                          (is_same_file(path, original->real_path) || trace_save(small, &file));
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
    const char *conditions = other_conditions(&furthest->run, &failed->run);
    if (!conditions || is_same_failure_point(&furthest->outcome, &failed->outcome))
        return;
    const bool is_easier = furthest->run.setting.conditions >= failed->run.setting.conditions;
    ADD_NOTE(&failed->error, "With %s%s it gets to line %" PRIu32 ":", conditions,
             is_easier ? ", as in the course's own driver," : "",
             failure_line(furthest->trace, &furthest->outcome));
    ADD_NOTE(&failed->error, "  %s", describe_failure(&furthest->run, &furthest->outcome));
}

bool has_cause_to_find(const struct result *failed)
{
    const struct outcome *outcome = &failed->outcome;
    const bool is_full_in_calloc =
        outcome->call == CALL_CALLOC_TEST && filled_heap(&failed->run, outcome);
    return deserves_second_try(failed) && !is_full_in_calloc && !failed->run.in_place &&
           !failed->run.setting.sparse && charged_seconds() < failed->run.limits.deadline;
}

void find_cause(struct result *failed, const struct options *options)
{
    start_search();
    const struct result furthest = options->strict ? *failed : furthest_failure(failed);
    const struct shrink_goal goal = {
        .secs = INFINITY, .work = filled_heap(&furthest.run, &furthest.outcome) ? 0 : SHRINK_WORK};
    struct trace small;
    if (shrink(&furthest, &goal, &small) > SHRINK_OUT_OF_TIME) {
        ADD_NOTE(&failed->error, "seen:  %s",
                 furthest.outcome.pass == PASS_TIMED
                     ? "the trace does not fail in its first three replays, only in a later one."
                     : "the same trace did not fail a second time. Does the "
                       "allocator read a variable before it is set, or use the time?");
        return;
    }
    add_furthest_note(failed, &furthest);
    const bool is_instrumented = localize_fault(failed, &furthest, &small);
    if (!is_instrumented)
        ADD_NOTE(&failed->error,
                 "The line of the bug cannot be looked for here. That needs a compiler "
                 "with -fsanitize=thread, and addr2line or atos.");
    if (search_is_out_of_time())
        ADD_NOTE(&failed->error,
                 "The search was stopped after %g seconds, so another run may say more.",
                 search_secs);
    if (!failed->error.is_unwritten && furthest.outcome.call != CALL_CALLOC_TEST)
        add_trace_notes(failed, &small, options, is_instrumented);
    trace_free(&small);
}
