/* diagnostics.c - What the compiler says of the allocator: its warnings, and each line's macros. */
#include "driver/cause/diagnostics.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/files.h"
#include "driver/base/memory.h"
#include "driver/base/text.h"
#include "driver/base/util.h"
#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/cause/macros.h"
#include "driver/cause/playback.h"
#include "driver/run/allocator.h"
#include "driver/run/outcome.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/line_scores.h"

#define EVENTS_READ 5000

/*
 * A macro's suspiciousness is the sum of its users', each raised to the power FOCUS so that only
 * the top ones count. That is divided by its uses: 1 for each that ran early, and LATER_USE for any
 * other.
 */
#define FOCUS 8
#define LATER_USE 0.1
#define LEAST_SUSPICIOUSNESS 0.3

/* A line that tools/build/diagnostics.sh printed. */
struct diagnostic {
    const char *file, *words;
    uint32_t line, other_line;
};

/* Finds the next diagnostic of a kind in `*text`, and moves `*text` past it. */
static bool next_diagnostic(const char **text, const char *kind, struct diagnostic *diagnostic)
{
    char *rest = *text ? strstr(*text, format_text("\n%s ", kind)) : NULL;
    if (!rest)
        return false;
    diagnostic->line = (uint32_t)strtoul(rest + 1 + strlen(kind), &rest, 10);
    diagnostic->other_line = (uint32_t)strtoul(rest, &rest, 10);
    rest++;
    diagnostic->file = format_text("%.*s", (int)strcspn(rest, "/"), rest);
    *text = rest += strlen(diagnostic->file) + 1;
    diagnostic->words = format_text("%.*s", (int)strcspn(rest, "\n"), rest);
    return true;
}

static const char *all_diagnostics(void)
{
    return format_text("\n%s", build.diagnostics);
}

static struct source_line line_in(const char *file, const char *function, uint32_t line)
{
    struct source_line place = {.line = line};
    snprintf(place.function, sizeof place.function, "%.63s", function);
    snprintf(place.file, sizeof place.file, "%.127s", file);
    return place;
}

/* The latest start of the function that the warning is in, or NULL if that never ran. */
static const struct event *last_start(const struct execution *execution,
                                      const struct listing *listing,
                                      const struct diagnostic *warning)
{
    const struct source_line *below = NULL;
    for (size_t i = 0; i < listing->line_count; i++) {
        const struct source_line *each = &listing->lines[i];
        if (each->line <= warning->line && strcmp(each->file, warning->file) == 0 &&
            (!below || each->line > below->line))
            below = each;
    }
    if (!below)
        return NULL;
    for (const struct event *event = execution->log->events + execution->log->count;
         event-- > execution->log->events;)
        if (event->kind == EVENT_ENTER &&
            is_same_function(listing_line(listing, event->code), below))
            return event;
    return NULL;
}

/*
 * A missing `return` is often harmless: that path never runs, or no caller looks at the result. It
 * counts only if the caller gets junk, or if the trace fails in another way without optimisation.
 */
static bool returns_junk(const struct execution *execution, const struct event *start,
                         enum fault fault)
{
    const struct event *event = start + 1, *end = execution->log->events + execution->log->count;
    while (event < end && event->frame > start->frame)
        event++;
    if (event == end ||
        (start->frame && (event->kind != EVENT_LOCAL || event->code != start->address)))
        return false;
    const uint32_t result = (uint32_t)(start->frame ? event->value : event->address);
    return execution->outcome.fault != fault ||
           (result && result - (uint32_t)execution->log->heap > execution->log->most_heap_bytes);
}

static void blame_warning(struct analysis *analysis, const struct diagnostic *warning,
                          const char *function)
{
    const struct source_line declared = line_in(warning->file, function, warning->other_line),
                             warned = line_in(warning->file, function, warning->line);
    suspect(analysis, &declared, LEVEL_STRONG);
    suspect(analysis, &warned, warning->other_line ? LEVEL_GOOD : LEVEL_STRONG);
    if (!analysis->seen.words)
        analysis->seen.words =
            format_text("the compiler warns in %s: %s", function, warning->words);
}

void analyze_diagnostics(struct analysis *analysis, const struct execution *execution,
                         const struct listing *listing, enum fault fault)
{
    struct diagnostic warning;
    for (const char *text = all_diagnostics(); next_diagnostic(&text, "unset", &warning);) {
        const struct event *start = last_start(execution, listing, &warning);
        if (start)
            blame_warning(analysis, &warning, listing_line(listing, start->code)->function);
    }
    for (const char *text = all_diagnostics(); next_diagnostic(&text, "return", &warning);) {
        const struct event *start = last_start(execution, listing, &warning);
        if (start && returns_junk(execution, start, fault))
            blame_warning(analysis, &warning, listing_line(listing, start->code)->function);
    }
}

/* Which lines use which macros. A line of a helper function counts as a macro here. */
struct uses {
    struct use {
        struct source_line user, macro;
    } * all;
    size_t count;
};

static void add_use(struct uses *uses, const struct source_line *user,
                    const struct source_line *macro)
{
    for (size_t i = 0; i < uses->count; i++)
        if (is_same_line(&uses->all[i].user, user) && is_same_line(&uses->all[i].macro, macro))
            return;
    APPEND(uses->all, uses->count, (struct use){*user, *macro});
}

static void add_macro_uses(struct uses *uses)
{
    struct macro *macros = NULL;
    size_t count = 0;
    const char *text = all_diagnostics(), *file = file_name(build.source);
    for (struct diagnostic diagnostic; next_diagnostic(&text, "macro", &diagnostic);)
        APPEND(macros, count, (struct macro){diagnostic.line, diagnostic.words});

    const struct macro_uses found = macro_uses_find(build.text, macros, count);
    for (size_t i = 0; i < found.count; i++) {
        const struct macro_use *use = &found.all[i];
        const char *name =
            format_text("%.*s", (int)macro_name_length(use->macro), use->macro->definition);
        const struct source_line user = line_in(file, "", use->line),
                                 macro = line_in(file, name, use->macro->line);
        add_use(uses, &user, &macro);
    }
    free(found.all);
    free(macros);
}

struct source_line shared_macro(const struct analysis *suspects, const struct execution *execution,
                                const struct listing *listing)
{
    const double most = best_score(&suspects->lines, 0).score;

    /* A line is probably correct if it ran before the most suspicious line first did. */
    struct analysis ran_early = {0};
    struct line_scores suspiciousness = {0}, innocent_uses = {0};
    struct uses uses = {0};
    const struct playback log = {.shadow.execution = execution, .listing = listing};
    bool is_early = true;
    for (size_t i = 0; i < smaller(execution->log->count, EVENTS_READ); i++) {
        const struct event *event = &execution->log->events[i];
        const struct source_line *user = line_of(&log, outside_helpers(&log, event));
        is_early &= score_of(&suspects->lines, user) < most;
        suspect(&ran_early, user, is_early ? LEVEL_STRONG : LEVEL_NONE);
        if (event->kind == EVENT_READ && !is_same_line(user, line_of(&log, event)))
            add_use(&uses, user, line_of(&log, event));
    }
    add_macro_uses(&uses);

    for (size_t i = 0; i < uses.count; i++) {
        const struct use *use = &uses.all[i];
        add_score(&suspiciousness, &use->macro,
                  pow(score_of(&suspects->lines, &use->user) / most, FOCUS));
        add_score(&innocent_uses, &use->macro,
                  fmax(score_of(&ran_early.lines, &use->user), LATER_USE));
    }
    for (size_t i = 0; i < suspiciousness.count; i++)
        suspiciousness.all[i].score /= 1 + score_of(&innocent_uses, &suspiciousness.all[i].place);
    const struct source_line best = best_score(&suspiciousness, LEAST_SUSPICIOUSNESS).place;
    line_scores_free(&suspiciousness);
    line_scores_free(&innocent_uses);
    line_scores_free(&ran_early.lines);
    free(uses.all);
    return best;
}
