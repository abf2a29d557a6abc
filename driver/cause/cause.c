#include "cause.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clock.h"
#include "driver/cause/diagnosis.h"
#include "driver/cause/hints.h"
#include "driver/cause/shrink.h"
#include "driver/run/allocator.h"
#include "driver/run/second_try.h"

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

/* Returns the path that the user types for it, or NULL. A driver built for one run has no build/.
 */
static char *save_failure(const struct trace *small, const struct trace *original)
{
    const bool is_at_home = is_same_file(".", build.root);
    char *folder = format_text("%s/build", build.root);
    char *path =
        format_text("%s%s" FAILURE_FILE, is_at_home ? "" : build.root, is_at_home ? "" : "/");
    const bool can_save = !getenv("MDRIVER_COMMAND") && access(folder, W_OK) == 0 &&
                          (access(path, F_OK) != 0 || access(path, W_OK) == 0);
    if (can_save && !is_same_file(path, original->path))
        trace_save(small, path);
    char *word = can_save ? shell_word(path) : NULL;
    free(folder);
    free(path);
    return word;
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
    if (path && can_watch && !options->steps) {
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

bool has_cause_to_find(const struct result *failed)
{
    const struct outcome *outcome = &failed->outcome;
    return deserves_second_try(failed) && outcome->call != CALL_CALLOC_TEST &&
           !failed->run.in_place && !failed->run.setting.sparse &&
           clock_seconds() < failed->run.limits.deadline;
}

void find_cause(struct result *failed, const struct options *options)
{
    const struct result furthest = options->strict ? *failed : furthest_failure(failed);
    const struct shrink_goal goal = {
        .secs = ran_out_of_heap(&furthest.outcome) ? 0 : SHRINK_CAUSE_SECS};
    struct trace small;
    if (shrink(&furthest, &goal, &small) > SHRINK_OUT_OF_TIME)
        return;
    const bool can_watch = diagnose(&furthest, &small, &failed->error);
    if (!can_watch)
        texts_add(
            &failed->error.notes,
            format_text("The line of the bug cannot be looked for here. That needs this driver's "
                        "build folder, a compiler with -fsanitize=thread, and addr2line or atos."));
    add_trace_notes(failed, &small, options, can_watch);
    trace_destroy(&small);
}
