/* blame.c - Follows an event back to the lines that gave its value, its address and its branch. */
#include "driver/cause/blame.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "driver/base/text.h"
#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/cause/playback.h"
#include "driver/input/trace.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/layout.h"
#include "driver/watch/line_scores.h"

/* The lines that led to an event get these shares of its score. */
#define CALLER_SHARE 0.45
#define HELPER_SHARE 0.4
#define VALUE_SHARE 0.8
#define COPY_SHARE 0.7 /* of that, if the value was only read */
#define ADDRESS_SHARE 0.5
#define TEST_SHARE 0.45

bool observe(struct playback *playback, const char *format, ...)
{
    const struct request *request = playback->shadow.request;
    char words[256];
    va_list args;
    va_start(args, format);
    vsnprintf(words, sizeof words, format, args);
    va_end(args);
    if (!playback->analysis->seen)
        playback->analysis->seen =
            format_text("%s %s", request ? request_function(request) : "mm_init", words);
    return true;
}

void blame(struct playback *playback, const struct event *event, double score)
{
    if (!event)
        return;
    const struct event *call = function_start(playback, event);
    if (score >= 1 && (!playback->earliest_blamed || event < playback->earliest_blamed))
        playback->earliest_blamed = event;
    suspect(playback->analysis, line_of(playback, event), score * HELPER_SHARE);
    suspect(playback->analysis, line_of(playback, outside_helpers(playback, event)), score);
    if (call && call->frame)
        blame(playback, call, score * CALLER_SHARE);
}

/* A value is followed back through its copies, to a line that read it or worked it out. */
void blame_value(struct playback *playback, const struct event *event, uint64_t value, double score)
{
    const uint32_t wanted = (uint32_t)value & ~(uint32_t)FLAG_BITS;
    const struct event *first = NULL;
    for (uint32_t frame = event ? event->frame : 0; wanted && event && event->kind != EVENT_CALL;
         event--) {
        const bool has_it = ((uint32_t)event->value & ~(uint32_t)FLAG_BITS) == wanted;
        frame = event->frame < frame ? event->frame : frame;
        if (event->kind == EVENT_READ && has_it && first &&
            code_of(outside_helpers(playback, event)) == first->code) {
            score *= COPY_SHARE;
            break;
        }
        if (event->kind == EVENT_LOCAL && has_it && event->frame == frame)
            first = event;
    }
    blame(playback, first, score);
}

void blame_test(struct playback *playback, const struct event *event, double score)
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
            const struct source_line test = listing_test_after(playback->listing, code_of(each));
            const struct source_line *last = line_of(playback, each);
            /*
             * The test's line is taken from the code before the next block that ran. If a branch
             * between them never ran, that is a guess, so the line of the last read is suspected
             * too.
             */
            const bool is_read = each->kind == EVENT_READ;
            const bool is_far = listing_count(playback->listing, last, last->line, test.line) > 3;
            suspect(playback->analysis, &test, is_read && is_far ? score / 2 : score);
            suspect(playback->analysis, last, is_read ? 0.95 * score : score / 2);
            return;
        }
        has_left_block = each->kind == EVENT_BLOCK;
    }
}

void blame_fully(struct playback *playback, const struct event *event, double score)
{
    if (!event)
        return;
    blame(playback, event, score);
    blame_test(playback, event, score * TEST_SHARE);
    if (event->kind != EVENT_READ)
        blame_value(playback, event, event->kind == EVENT_WRITE ? event->value : event->size,
                    score * VALUE_SHARE);
    blame_value(playback, event - 1, event->address + playback->layout.tag_offset,
                score * ADDRESS_SHARE);
}

void blame_before(struct playback *playback, const struct event *event, double score)
{
    const struct event *start = function_start(playback, event);
    for (; start && event > start; event--)
        if (event->kind == EVENT_BLOCK && start_of(playback, event) == start)
            blame_test(playback, event, score);
}

void blame_rest(struct playback *playback, const struct event *event, double score)
{
    if (!event)
        return;
    event = outside_helpers(playback, event);
    for (const struct event *each = event;
         each < playback->shadow.next && each->frame >= event->frame && each->kind != EVENT_RETURN;
         each++)
        if (each->frame == event->frame &&
            score_of(&playback->analysis->lines, line_of(playback, each)) < score)
            blame(playback, each, score);
}
