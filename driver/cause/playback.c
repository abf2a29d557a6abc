/* playback.c - Keeps the heap's blocks and lists up to date as a log is played back. */
#include "driver/cause/playback.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/lists.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

/* How far is_used looks ahead. Without a limit, its time would grow with the square of the log. */
#define LOOK_AHEAD_EVENTS 50000

void playback_open(struct playback *playback, const struct execution *execution,
                   const struct layout *layout, const struct listing *listing,
                   struct analysis *analysis)
{
    *playback = (struct playback){.shadow = shadow_new(execution),
                                  .layout = *layout,
                                  .listing = listing,
                                  .analysis = analysis};
    playback->walk = playback->earlier =
        (struct walk){&playback->shadow, .layout = &playback->layout};
}

void playback_close(struct playback *playback)
{
    walk_free(&playback->walk);
    walk_free(&playback->earlier);
    shadow_free(&playback->shadow);
}

void playback_walk_heap(struct playback *playback)
{
    if (!playback->layout.has_tags)
        return;
    struct heap_block *spare = playback->earlier.blocks;
    playback->earlier = playback->walk;
    playback->walk.blocks = spare;
    if (!playback->shadow.request)
        playback->earlier.count = playback->earlier.has_epilogue = 0;
    walk_heap(&playback->walk);
    follow_lists(&playback->walk);
}

/* ---- Finding events ---- */

const struct event *if_fresh(const struct playback *playback, const struct event *event)
{
    return event && event > playback->shadow.call ? event : NULL;
}

const struct event *fresh_writer(const struct playback *playback, uint64_t address)
{
    return if_fresh(playback, shadow_writer(&playback->shadow, address));
}

const struct event *last_event(const struct playback *playback, enum event_kind kind,
                               uint64_t address)
{
    for (const struct event *event = playback->shadow.next; --event > playback->shadow.call;)
        if (event->kind == kind && (!address || event_touches(event, address, 4)))
            return event;
    return NULL;
}

bool is_used(const struct playback *playback, uint64_t address)
{
    const struct event *read = last_event(playback, EVENT_READ, address),
                       *writer = shadow_writer(&playback->shadow, address);
    if (read && (!writer || read > writer))
        return true;
    const struct event *event = playback->shadow.next;
    for (size_t left = LOOK_AHEAD_EVENTS; left && event < playback->shadow.end; event++, left--) {
        if (event->kind == EVENT_CALL && event->value)
            break;
        if (event_touches(event, address, 4))
            return event->kind == EVENT_READ;
    }
    return false;
}

bool is_cut_short(const struct playback *playback)
{
    const struct shadow *shadow = &playback->shadow;
    return shadow->next == shadow->end && shadow->next[-1].kind != EVENT_RETURN;
}

/* ---- Where an event is in the source ---- */

const struct event *start_of(const struct playback *playback, const struct event *event)
{
    return &playback->shadow.execution->log->events[event->frame];
}

/* The start of a function is an event of its caller, on the line of the call. */
uint32_t code_of(const struct event *event)
{
    return event->kind == EVENT_ENTER && event->frame ? (uint32_t)event->address : event->code;
}

const struct source_line *line_of(const struct playback *playback, const struct event *event)
{
    return listing_line(playback->listing, code_of(event));
}

const struct event *outside_helpers(const struct playback *playback, const struct event *event)
{
    while (event->frame && start_of(playback, event)->frame &&
           listing_is_helper(playback->listing, line_of(playback, event)))
        event = start_of(playback, event);
    return event;
}

const struct event *function_start(const struct playback *playback, const struct event *event)
{
    return event && event->frame ? start_of(playback, outside_helpers(playback, event)) : NULL;
}
