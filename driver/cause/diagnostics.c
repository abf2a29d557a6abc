/* diagnostics.c - What the compiler says of the allocator: its warnings, and each line's macros. */
#include "driver/cause/inquiry.h"
#include "driver/cause/macros.h"

#define EVENTS_READ 5000
#define LEAST_GUILT 0.3

/* A line that tools/build/diagnostics.sh printed. */
struct remark {
    const char *words;
    uint32_t line, other_line;
};

/* Finds the next one of a kind in what is left of the file's text. */
static bool next_remark(const char **text, const char *kind, struct remark *remark)
{
    char *rest = *text ? strstr(*text, format_text("\n%s ", kind)) : NULL;
    if (!rest)
        return false;
    remark->line = (uint32_t)strtoul(rest + 1 + strlen(kind), &rest, 10);
    remark->other_line = (uint32_t)strtoul(rest, &rest, 10);
    *text = rest += strspn(rest, " ");
    remark->words = format_text("%.*s", (int)strcspn(rest, "\n"), rest);
    return true;
}

static const char *read_remarks(void)
{
    return format_text("\n%s", build.diagnostics);
}

static struct source_line main_file_line(const char *function, uint32_t line)
{
    struct source_line place = {.line = line};
    snprintf(place.function, sizeof place.function, "%.63s", function);
    snprintf(place.file, sizeof place.file, "%.127s", file_name(build.source));
    return place;
}

/* The latest start of the function that has the line in it, or NULL if that never ran. */
static const struct event *last_start(const struct watch *watch, const struct listing *listing,
                                      uint32_t line)
{
    const struct source_line *below = NULL;
    FOR_EACH (each, listing->lines, listing->line_count)
        if (each->line <= line && source_file(each) == build.source &&
            (!below || each->line > below->line))
            below = each;
    if (!below)
        return NULL;
    for (const struct event *event = watch->log->events + watch->log->count;
         event-- > watch->log->events;)
        if (event->kind == EVENT_ENTER &&
            is_same_function(listing_line(listing, event->code), below))
            return event;
    return NULL;
}

/*
 * Many functions lack a `return` harmlessly: on a path that never runs, or where no caller looks at
 * the result. It has done harm if the caller gets junk, or if the optimiser changes the failure.
 */
static bool returns_junk(const struct watch *watch, const struct event *start, enum fault fault)
{
    const struct event *event = start + 1, *end = watch->log->events + watch->log->count;
    while (event < end && event->frame > start->frame)
        event++;
    if (event == end ||
        (start->frame && (event->kind != EVENT_LOCAL || event->code != start->address)))
        return false;
    const uint32_t result = (uint32_t)(start->frame ? event->value : event->address);
    return watch->outcome.fault != fault ||
           (result && result - (uint32_t)watch->log->heap > watch->log->most_heap_bytes);
}

void hear_compiler(struct testimony *testimony, const struct watch *watch,
                   const struct listing *listing, enum fault fault)
{
    static const char *const kinds[] = {"unset", "return"};
    const char *remarks = read_remarks();
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        const char *text = remarks;
        for (struct remark remark; next_remark(&text, kinds[i], &remark);) {
            const struct event *start = last_start(watch, listing, remark.line);
            if (!start || (i && !returns_junk(watch, start, fault)))
                continue;
            const char *function = listing_line(listing, start->code)->function;
            const struct source_line declared = main_file_line(function, remark.other_line),
                                     warned = main_file_line(function, remark.line);
            testify(testimony, &declared, 2);
            testify(testimony, &warned, remark.other_line ? 1 : 2);
            if (!testimony->seen)
                testimony->seen =
                    format_text("the compiler warns in %s: %s", function, remark.words);
        }
    }
}

/* A line that uses a macro, or a line of a helper function, which is much the same thing. */
struct uses {
    struct use {
        struct source_line user, macro;
    } * all;
    size_t count;
};

static void add_use(struct uses *uses, const struct source_line *user,
                    const struct source_line *macro)
{
    FOR_EACH (use, uses->all, uses->count)
        if (is_same_line(&use->user, user) && is_same_line(&use->macro, macro))
            return;
    APPEND(uses->all, uses->count, (struct use){*user, *macro});
}

static void add_macro_uses(struct uses *uses)
{
    struct macro *macros = NULL;
    size_t count = 0;
    const char *text = read_remarks();
    for (struct remark remark; next_remark(&text, "macro", &remark);)
        APPEND(macros, count, (struct macro){remark.line, remark.words});

    const struct macro_uses found = macro_uses_find(build.text, macros, count);
    FOR_EACH (use, found.all, found.count) {
        const char *name =
            format_text("%.*s", (int)macro_name_length(use->macro), use->macro->definition);
        const struct source_line user = main_file_line("", use->line),
                                 macro = main_file_line(name, use->macro->line);
        add_use(uses, &user, &macro);
    }
}

struct source_line shared_macro(const struct testimony *suspects, const struct watch *watch,
                                const struct listing *listing)
{
    const double most = best_score(&suspects->lines, 0).score;

    /* A line is cleared if it ran well before the first suspect did. */
    struct testimony cleared = {0};
    struct line_scores guilt = {0}, clearings = {0};
    struct uses uses = {0};
    const struct inquiry log = {.shadow.watch = watch, .listing = listing};
    bool is_early = true;
    FOR_EACH (event, watch->log->events, smaller(watch->log->count, EVENTS_READ)) {
        const struct source_line *user = line_of(&log, outside_helpers(&log, event));
        is_early &= score_of(&suspects->lines, user) < most;
        testify(&cleared, user, is_early);
        if (event->kind == EVENT_READ && !is_same_line(user, line_of(&log, event)))
            add_use(&uses, user, line_of(&log, event));
    }
    add_macro_uses(&uses);

    FOR_EACH (use, uses.all, uses.count) {
        add_score(&guilt, &use->macro, pow(score_of(&suspects->lines, &use->user) / most, 8));
        add_score(&clearings, &use->macro, fmax(score_of(&cleared.lines, &use->user), 0.1));
    }
    FOR_EACH (macro, guilt.all, guilt.count)
        macro->score /= 1 + score_of(&clearings, &macro->place);
    return best_score(&guilt, LEAST_GUILT).place;
}
