/* cause.c - Looks for the line of the bug behind a failed trace. It changes no verdict. */
#include <sys/stat.h>

#include "driver/cause/cause.h"
#include "driver/cause/witness.h"
#include "driver/run/allocator.h"

#define SHRINK_CAUSE_SECS 1.5
#define REQUESTS_SHOWN 12
#define STEPS_WORTH_SHOWING 100 /* requests */
#define FAILURE_FILE "build/failure.rep"

static bool is_same_file(const char *a, const char *b)
{
    struct stat first, second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

/* Unlike a file that the user asked for, this one must not end the run if the disk is full. */
static bool try_to_save(const struct trace *trace, const char *path)
{
    char *temporary = format_text("%s.%ld.tmp", path, (long)getpid());
    FILE *file = fopen(temporary, "w");
    if (file)
        trace_write(trace, file);
    const bool has_error = !file || ferror(file);
    const bool is_saved = file && fclose(file) == 0 && !has_error && rename(temporary, path) == 0;
    unlink(temporary);
    free(temporary);
    return is_saved;
}

/* Returns the path that the user types for it, or NULL. A driver built for one run has no build/.
 */
static char *save_failure(const struct trace *small, const struct trace *original)
{
    const bool is_at_home = is_same_file(".", build.root);
    char *path =
        format_text("%s%s" FAILURE_FILE, is_at_home ? "" : build.root, is_at_home ? "" : "/");
    const bool is_saved = !getenv("MDRIVER_COMMAND") &&
                          (is_same_file(path, original->path) || try_to_save(small, path));
    char *word = is_saved ? shell_word(path) : NULL;
    free(path);
    return word;
}

static bool fails_too(const struct result *failed, const struct trace *trace)
{
    struct run run = run_again(&failed->run);
    run.trace = trace;
    return run_trace(&run).fault;
}

static void add_trace_notes(struct result *failed, const struct trace *small,
                            const struct options *options, bool can_watch)
{
    char requests[REQUESTS_SHOWN * sizeof(struct request_text)] = "";
    for (size_t i = 0; small->count <= REQUESTS_SHOWN && i < small->count; i++)
        append_text(requests, sizeof requests, "%s%s", i ? ", " : "",
                    request_text(&small->requests[i]).text);
    if (*requests && failed->outcome.call != CALL_INIT)
        texts_add(&failed->error.notes,
                  small->count == 1
                      ? format_text("This request shows it:  %s", requests)
                      : format_text("These %zu requests show it:  %s", small->count, requests));

    char *path = save_failure(small, failed->trace);
    if (path && can_watch && !options->steps && fails_too(failed, small)) {
        struct options next = *options;
        next.strict = options->strict || needs_strict(failed, small);
        char *flags = format_text(
            "%s %s", small->count <= STEPS_WORTH_SHOWING ? "--steps" : "--map map.html -c", path);
        char *command = driver_command(&next, flags);
        texts_add(&failed->error.notes, format_text("Next: %s", command));
        free(command);
        free(flags);
    }
    free(path);
}

/* Says so if the failure that is looked into is not the one that was reported. */
static void add_furthest_note(struct result *failed, const struct result *furthest)
{
    if (furthest->outcome.fault == failed->outcome.fault &&
        furthest->outcome.call == failed->outcome.call &&
        furthest->outcome.request == failed->outcome.request)
        return;
    char *failure = describe_failure(&furthest->run, &furthest->outcome);
    texts_add(&failed->error.notes,
              format_text("With %s, as in the course's own driver, it gets to line %" PRIu32 ":",
                          furthest->run.program != failed->run.program ? "4-byte pointers"
                                                                       : "a heap of zeros",
                          failure_line(furthest->trace, &furthest->outcome)));
    texts_add(&failed->error.notes, format_text("  %s", failure));
    free(failure);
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
        .secs = ran_out_of_heap(&furthest.outcome) ? 0 : SHRINK_CAUSE_SECS};
    struct trace small;
    if (shrink(&furthest, &goal, &small) > SHRINK_OUT_OF_TIME)
        return;
    add_furthest_note(failed, &furthest);
    const bool can_watch = diagnose(&furthest, &small, &failed->error);
    if (!can_watch)
        texts_add(
            &failed->error.notes,
            format_text("The line of the bug cannot be looked for here. That needs this driver's "
                        "build folder, a compiler with -fsanitize=thread, and addr2line or atos."));
    if (!failed->error.is_unwritten)
        add_trace_notes(failed, &small, options, can_watch);
    if (ran_out_of_heap(&failed->outcome) && !failed->error.cause && !options->waste) {
        char *command = driver_command(options, "--waste");
        texts_add(&failed->error.notes, format_text("To see where the heap went: %s", command));
        free(command);
    }
    trace_destroy(&small);
}
