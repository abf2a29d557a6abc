#include "remarks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/arrays.h"
#include "driver/run/allocator.h"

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
    if (!below || !listing_count(listing, below, line, UINT32_MAX))
        return NULL;
    for (const struct event *event = watch->log->events + watch->log->count;
         event-- > watch->log->events;)
        if (event->kind == EVENT_ENTER &&
            is_same_function(listing_line(listing, event->code), below))
            return event;
    return NULL;
}

/* Many functions lack a `return` harmlessly, as no caller looks at what they give. */
static bool result_is_kept(const struct watch *watch, const struct event *start)
{
    const struct event *event = start + 1, *end = watch->log->events + watch->log->count;
    while (event < end && event->frame > start->frame)
        event++;
    return !start->frame ||
           (event < end && event->kind == EVENT_LOCAL && event->code == start->address);
}

void hear_compiler(struct testimony *testimony, const struct watch *watch,
                   const struct listing *listing)
{
    static const char *const kinds[] = {"unset", "return"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        FILE *file = open_remarks(watch);
        for (struct remark remark; next_remark(file, kinds[i], &remark);) {
            const struct event *start = last_start(watch, listing, remark.line);
            if (!start || (i && !result_is_kept(watch, start)))
                continue;
            const char *function = listing_line(listing, start->code)->function;
            const struct source_line declared = main_file_line(function, remark.other_line),
                                     warned = main_file_line(function, remark.line);
            testify(testimony, &declared, 2);
            testify(testimony, &warned, remark.other_line ? 1 : 2);
            if (!*testimony->seen)
                append_text(testimony->seen, sizeof testimony->seen,
                            "the compiler warns in %s: %s", function, remark.words);
        }
        if (file)
            fclose(file);
    }
}

struct source_line shared_macro(const struct testimony *suspects, const struct watch *watch,
                                const struct listing *listing)
{
    struct testimony guilt = {0}, uses = {0}, ran = {0};
    for (size_t i = 0; i < listing->count; i++)
        testify(&ran, &listing->codes[i].place, 1);
    FILE *file = open_remarks(watch);
    for (struct remark remark; next_remark(file, "macro", &remark);) {
        const struct source_line user = main_file_line("", remark.line),
                                 macro = main_file_line(remark.words, remark.other_line);
        testify(&guilt, &macro, score_of(&guilt, &macro) + pow(score_of(suspects, &user), 4));
        testify(&uses, &macro, score_of(&uses, &macro) + score_of(&ran, &user));
    }
    if (file)
        fclose(file);

    struct clue best = {0};
    for (const struct clue *clue = guilt.clues; clue < guilt.clues + guilt.count; clue++) {
        const double score = clue->score / sqrt(1 + score_of(&uses, &clue->place));
        if (score > best.score)
            best = (struct clue){clue->place, score};
    }
    free(guilt.clues);
    free(uses.clues);
    free(ran.clues);
    return best.place;
}
