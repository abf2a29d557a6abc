/* remarks.c - What the compiler says of a watched copy: its warnings, and each line's macros. */
#include "driver/cause/inquiry.h"
#include "driver/run/allocator.h"

#define EVENTS_READ 5000
#define LEAST_GUILT 0.3

/* A line of the file that tools/build/remarks.sh writes. */
struct remark {
    char text[256];
    const char *words;
    uint32_t line, other_line;
};

static FILE *open_remarks(const struct watch *watch)
{
    char *path = format_text("%s.remarks", watch->program);
    FILE *file = fopen(path, "r");
    free(path);
    return file;
}

static bool next_remark(FILE *file, const char *kind, struct remark *remark)
{
    while (file && fgets(remark->text, sizeof remark->text, file)) {
        if (strncmp(remark->text, kind, strlen(kind)) != 0)
            continue;
        char *rest = remark->text + strlen(kind);
        remark->line = (uint32_t)strtoul(rest, &rest, 10);
        remark->other_line = (uint32_t)strtoul(rest, &rest, 10);
        rest[strcspn(rest, "\n")] = '\0';
        remark->words = rest + strspn(rest, " ");
        return true;
    }
    return false;
}

static struct source_line main_file_line(const char *function, uint32_t line)
{
    struct source_line place = {.line = line};
    append_text(place.function, sizeof place.function, "%s", function);
    append_text(place.file, sizeof place.file, "%s", file_name(build.source));
    return place;
}

/* The latest start of the function that has the line in it, or NULL if that never ran. */
static const struct event *last_start(const struct watch *watch, const struct listing *listing,
                                      uint32_t line)
{
    const struct source_line *below = NULL;
    for (size_t i = 0; i < listing->line_count; i++) {
        const struct source_line *each = &listing->lines[i];
        if (each->line <= line && source_file(each) == build.source &&
            (!below || each->line > below->line))
            below = each;
    }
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
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        FILE *file = open_remarks(watch);
        for (struct remark remark; next_remark(file, kinds[i], &remark);) {
            const struct event *start = last_start(watch, listing, remark.line);
            if (!start || (i && !returns_junk(watch, start, fault)))
                continue;
            const char *function = listing_line(listing, start->code)->function;
            const struct source_line declared = main_file_line(function, remark.other_line),
                                     warned = main_file_line(function, remark.line);
            testify(testimony, &declared, 2);
            testify(testimony, &warned, remark.other_line ? 1 : 2);
            if (!*testimony->seen)
                append_text(testimony->seen, sizeof testimony->seen, "the compiler warns in %s: %s",
                            function, remark.words);
        }
        if (file)
            fclose(file);
    }
}

/* A line that uses a macro, or a line of a helper function, which is much the same thing. */
struct uses {
    struct use {
        struct source_line user, macro;
    } * all;
    size_t count, capacity;
};

static void add_use(struct uses *uses, const struct source_line *user,
                    const struct source_line *macro)
{
    for (size_t i = 0; i < uses->count; i++)
        if (is_same_line(&uses->all[i].user, user) && is_same_line(&uses->all[i].macro, macro))
            return;
    uses->all = with_room(uses->all, uses->count, &uses->capacity, sizeof *uses->all);
    uses->all[uses->count++] = (struct use){*user, *macro};
}

struct source_line shared_macro(const struct testimony *suspects, const struct watch *watch,
                                const struct listing *listing)
{
    double most = 0;
    for (size_t i = 0; i < suspects->count; i++)
        most = fmax(most, suspects->clues[i].score);

    /* A line is cleared if it ran well before the first suspect did. */
    struct testimony cleared = {0}, guilt = {0}, clearings = {0};
    struct uses uses = {0};
    const struct inquiry log = {.shadow.watch = watch, .listing = listing};
    bool is_early = true;
    for (const struct event *event = watch->log->events;
         event < watch->log->events + smaller(watch->log->count, EVENTS_READ); event++) {
        const struct source_line *user = line_of(&log, outside_helpers(&log, event));
        is_early &= score_of(suspects, user) < most;
        testify(&cleared, user, is_early);
        if (event->kind == EVENT_READ && !is_same_line(user, line_of(&log, event)))
            add_use(&uses, user, line_of(&log, event));
    }
    FILE *file = open_remarks(watch);
    for (struct remark remark; next_remark(file, "macro", &remark);) {
        const struct source_line user = main_file_line("", remark.line),
                                 macro = main_file_line(remark.words, remark.other_line);
        add_use(&uses, &user, &macro);
    }
    if (file)
        fclose(file);

    for (const struct use *use = uses.all; use < uses.all + uses.count; use++) {
        const double blamed = pow(score_of(suspects, &use->user) / most, 8);
        testify(&guilt, &use->macro, score_of(&guilt, &use->macro) + blamed);
        testify(&clearings, &use->macro,
                score_of(&clearings, &use->macro) + fmax(score_of(&cleared, &use->user), 0.1));
    }
    struct clue best = {.score = LEAST_GUILT};
    for (const struct clue *clue = guilt.clues; clue < guilt.clues + guilt.count; clue++) {
        const double score = clue->score / (1 + score_of(&clearings, &clue->place));
        if (score > best.score)
            best = (struct clue){clue->place, score};
    }
    free(uses.all);
    free(cleared.clues);
    free(guilt.clues);
    free(clearings.clues);
    return best.place;
}
