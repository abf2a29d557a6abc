#include "places.h"

#include <stdlib.h>
#include <string.h>

#include "driver/cause/source_text.h"
#include "driver/run/allocator.h"

#define CALL_DEPTH 6

struct place_list {
    struct source_line *places;
    size_t count;
};

static void add_place(struct place_list *list, const struct source_line *place)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->places[i].line == place->line && strcmp(list->places[i].file, place->file) == 0)
            return;
    if (place->line && list->count < MAX_PLACES)
        list->places[list->count++] = *place;
}

/* The line's number if it is in the file whose text is known. Else 0. */
static uint32_t main_line(const struct source_line *place)
{
    return source_file(place) == build.source ? place->line : 0;
}

static void add_line_number(struct place_list *list, uint32_t line)
{
    struct source_line place = {.line = line};
    name_around(line, place.function);
    append_text(place.file, sizeof place.file, "%s", file_name(build.source));
    add_place(list, &place);
}

static void add_assignments(struct place_list *list, const struct source_line *chain, size_t depth,
                            bool of_sizes)
{
    uint32_t found[MAX_PLACES];
    size_t count = 0;
    bool from_caller = true;
    for (size_t i = 0; i < depth && from_caller; i++)
        count =
            assignments_for(main_line(&chain[i]), of_sizes, found, count, MAX_PLACES, &from_caller);
    for (size_t i = 0; i < count; i++)
        add_line_number(list, found[i]);
}

static void add_reset(struct place_list *list, const struct source_line *chain)
{
    const uint32_t reset = reset_for(main_line(chain));
    if (test_for(reset) < reset)
        add_line_number(list, test_for(reset));
    add_line_number(list, reset);
}

/* `chain` has the suspect's own line, and then each call that led to it. */
static void add_suspect(struct place_list *list, enum pointer pointer,
                        const struct source_line *chain)
{
    size_t outer = 0; /* the first that is not in a helper */
    while (outer + 2 < CALL_DEPTH && chain[outer + 1].line &&
           is_in_helper(main_line(&chain[outer])))
        outer++;
    const uint32_t line = main_line(&chain[outer]);
    if (pointer == ITS_LINE || pointer == ITS_CALL)
        add_place(list, &chain[outer + (pointer == ITS_CALL)]);
    else if (pointer == ITS_SIZE || pointer == ITS_ADDRESS)
        add_assignments(list, chain + outer, CALL_DEPTH - outer, pointer == ITS_SIZE);
    else if (pointer == ITS_MACRO && outer)
        add_place(list, chain); /* A helper function is the same thing as a macro. */
    else if (pointer == ITS_MACRO)
        add_line_number(list, macro_for(line));
    else if (pointer == ITS_TEST)
        add_line_number(list, test_for(line));
    else if (pointer == ITS_GUARDED)
        add_line_number(list, guarded_by(test_for(line)));
    else if (pointer == ITS_CALL_TEST)
        add_line_number(list, test_for(main_line(&chain[outer + 1])));
    else if (pointer == ITS_END)
        add_line_number(list, last_statement(line));
    else if (pointer == ITS_RESET)
        add_reset(list, chain);
    else if (pointer == ITS_MINIMUM)
        add_line_number(list, minimum_definition());
    else
        add_line_number(list, coalescing_case(line, pointer == ITS_PREV_CASE));
}

size_t find_places(const struct watch *watch, const struct lead *lead,
                   struct source_line places[MAX_PLACES])
{
    uintptr_t offsets[MAX_SUSPECTS][CALL_DEPTH] = {{0}};
    for (size_t i = 0; i < lead->count; i++) {
        const struct event *event = lead->suspects[i].event;
        offsets[i][0] = event->code;
        for (size_t depth = 1; depth < CALL_DEPTH && event->frame; depth++) {
            event = &watch->log->events[event->frame];
            offsets[i][depth] = (uintptr_t)event->address;
        }
    }
    struct code_place *code =
        source_lines_find(watch->program, offsets[0], lead->count * CALL_DEPTH);
    if (!code)
        return SIZE_MAX;

    struct place_list list = {places, 0};
    source_text_open();
    for (size_t i = 0; i < lead->count + (lead->count > 0); i++) {
        const size_t number =
            i % lead->count; /* A place that is left over goes to the first one's helper. */
        struct source_line chain[CALL_DEPTH];
        for (size_t depth = 0; depth < CALL_DEPTH; depth++)
            chain[depth] = code[number * CALL_DEPTH + depth].lines[0];
        if (i < lead->count)
            add_suspect(&list, lead->suspects[i].pointer, chain);
        else
            add_place(&list, chain);
    }
    source_text_close();
    free(code);
    return list.count;
}
