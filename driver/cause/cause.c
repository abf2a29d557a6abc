#include "cause.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clock.h"
#include "driver/cause/hints.h"
#include "driver/cause/places.h"
#include "driver/cause/search.h"
#include "driver/cause/shrink.h"
#include "driver/run/allocator.h"
#include "driver/run/second_try.h"

#define SHRINK_CAUSE_SECS 1.5
#define REQUESTS_SHOWN 12
#define STEPS_WORTH_SHOWING 100 /* requests */
#define FAILURE_FILE "build/failure.rep"

static void add_cause_notes(struct explanation *error, const struct lead *lead)
{
    const struct source_line *places = error->places;
    error->cause = format_text("%s (%s:%" PRIu32 ") %s", places->function, source_file(places),
                               places->line, lead->message);
    const char *second = strstr(lead->message, ". ");
    const size_t first_length = strlen(error->cause) - (second ? strlen(second + 1) : 0);
    texts_add(&error->notes, format_text("cause: %.*s", (int)first_length, error->cause));
    if (second)
        texts_add(&error->notes, format_text("       %s", second + 2));
    char others[1024] = "";
    for (size_t i = 1; i < error->place_count; i++)
        append_text(others, sizeof others, "%s%s (%s:%" PRIu32 ")", i > 1 ? " and " : "",
                    places[i].function, source_file(&places[i]), places[i].line);
    if (*others)
        texts_add(&error->notes, format_text("       If that line is right, look at %s.", others));
}

/* Returns false if the watcher does not work here. */
static bool watch_for_cause(struct result *failed, const struct trace *trace, enum watch_mode mode)
{
    struct watch watch;
    if (!watch_trace(&watch, failed, trace, failed->outcome.pass, mode))
        return false;
    const struct lead lead = watch.outcome.fault
                                 ? search_log(&watch, ran_out_of_heap(&failed->outcome))
                                 : (struct lead){0};
    const size_t count = lead.count ? find_places(&watch, &lead, failed->error.places) : 0;
    if (count && count != SIZE_MAX) {
        failed->error.place_count = count;
        add_cause_notes(&failed->error, &lead);
    }
    watch_destroy(&watch);
    return count != SIZE_MAX;
}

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
    struct trace small;
    const bool out_of_heap = ran_out_of_heap(&failed->outcome);
    if (shrink(failed, &(struct shrink_goal){.secs = out_of_heap ? 0 : SHRINK_CAUSE_SECS}, &small) >
        SHRINK_OUT_OF_TIME)
        return;
    const bool can_watch = watch_for_cause(failed, &small, WATCH_ALL);
    if (can_watch && out_of_heap && !failed->error.cause)
        watch_for_cause(failed, &small, WATCH_WRITES);
    if (!can_watch)
        texts_add(
            &failed->error.notes,
            format_text("The line of the bug cannot be looked for here. That needs this driver's "
                        "build folder, a compiler with -fsanitize=thread, and addr2line or atos."));
    add_trace_notes(failed, &small, options, can_watch);
    trace_destroy(&small);
}
