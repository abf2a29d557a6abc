/* blame.c - Follows an event back to the lines that gave its value, its address and its branch. */
#include "driver/cause/blame.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/cause/playback.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"

/* A test that seems to lie more lines than this after the last read may be another branch's. */
#define TEST_LINES 3

void blame(struct playback *playback, const struct event *event, enum level level)
{
    if (!event || !level)
        return;
    const struct event *call = function_start(playback, event);
    if (level == LEVEL_STRONG && (!playback->earliest_blamed || event < playback->earliest_blamed))
        playback->earliest_blamed = event;
    suspect(playback->analysis, line_of(playback, outside_helpers(playback, event)), level);
    if (call && call->frame)
        blame(playback, call, lower(level, 2));
    suspect(playback->analysis, line_of(playback, event), lower(level, 2));
}

/* A value is followed back through its copies, to a line that read it or worked it out. */
void blame_value(struct playback *playback, const struct event *event, uint64_t value,
                 enum level level)
{
    const uint32_t wanted = (uint32_t)value & ~(uint32_t)FLAG_BITS;
    const struct event *first = NULL;
    for (uint32_t frame = event ? event->frame : 0; wanted && event && event->kind != EVENT_CALL;
         event--) {
        const bool has_it = ((uint32_t)event->value & ~(uint32_t)FLAG_BITS) == wanted;
        frame = event->frame < frame ? event->frame : frame;
        if (event->kind == EVENT_READ && has_it && first &&
            code_of(outside_helpers(playback, event)) == first->code) {
            level = lower(level, 1); /* That line only read it. */
            break;
        }
        if (event->kind == EVENT_LOCAL && has_it && event->frame == frame)
            first = event;
    }
    blame(playback, first, level);
}

/* Each read further back counts a level less, and so does a write from an earlier call. */
void blame_inputs(struct playback *playback, const struct event *event, enum level level)
{
    const struct event *later = event;
    for (; event && level && --event > playback->shadow.call;) {
        if (event->kind != EVENT_READ || !in_heap(&playback->shadow, event->address) ||
            event->address == later->address)
            continue;
        const struct event *writer = writer_before(playback, event);
        if (if_fresh(playback, writer))
            blame_fully(playback, writer, level);
        else
            blame(playback, writer, lower(level, 1));
        level = lower(level, 1);
        later = event;
    }
}

void blame_test(struct playback *playback, const struct event *event, enum level level)
{
    if (!event)
        return;
    event = outside_helpers(playback, event);
    bool has_left_block = false;
    for (const struct event *each = event; event->frame && each > start_of(playback, event);
         each--) {
        if (each->frame != event->frame || each->kind == EVENT_LOCAL)
            continue;
        if (has_left_block) {
            /*
             * The test's line is taken from the code before the next block that ran. If a branch
             * between them never ran, that is a guess, so the line of the last read is suspected
             * too.
             */
            const struct source_line test = listing_test_after(playback->listing, code_of(each));
            const struct source_line *last = line_of(playback, each);
            const bool is_read = each->kind == EVENT_READ;
            const bool is_far =
                listing_count(playback->listing, last, last->line, test.line) > TEST_LINES;
            suspect(playback->analysis, &test, is_read && is_far ? lower(level, 2) : level);
            suspect(playback->analysis, last, is_read ? level : lower(level, 2));
            return;
        }
        has_left_block = each->kind == EVENT_BLOCK;
    }
}

void blame_fully(struct playback *playback, const struct event *event, enum level level)
{
    if (!event)
        return;
    blame(playback, event, level);
    if (event->kind != EVENT_READ)
        blame_value(playback, event, event->kind == EVENT_WRITE ? event->value : event->size,
                    lower(level, 1));
    blame_value(playback, event - 1, event->address + playback->layout.tag_offset, lower(level, 2));
    blame_test(playback, event, lower(level, 2));
}

void blame_before(struct playback *playback, const struct event *event, enum level level)
{
    const struct event *start = function_start(playback, event);
    for (; start && event > start; event--)
        if (event->kind == EVENT_BLOCK && start_of(playback, event) == start)
            blame_test(playback, event, level);
}

void blame_rest(struct playback *playback, const struct event *event, enum level level)
{
    if (!event)
        return;
    event = outside_helpers(playback, event);
    for (const struct event *each = event;
         each < playback->shadow.next && each->frame >= event->frame && each->kind != EVENT_RETURN;
         each++)
        if (each->frame == event->frame &&
            !is_suspected(playback->analysis, line_of(playback, each), level))
            blame(playback, each, level);
}

void blame_body(struct playback *playback, const struct event *start, enum level level)
{
    suspect(playback->analysis, listing_line(playback->listing, start->code), level);
    for (const struct event *event = start + 1;
         event < playback->shadow.next && event->frame > start->frame; event++)
        suspect(playback->analysis, listing_line(playback->listing, event->code), level);
}
