#include "inquiry.h"

#include <stdarg.h>

/* So that a long log cannot make the search quadratic. */
#define LOOK_AHEAD_EVENTS 50000

bool accuse(struct lead *lead, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    vsnprintf(lead->message, sizeof lead->message, format, args);
    va_end(args);
    return true;
}

void suspect(struct lead *lead, const struct event *event, enum pointer pointer)
{
    if (event && lead->count < MAX_SUSPECTS)
        lead->suspects[lead->count++] = (struct suspect){event, pointer};
}

size_t heap_offset(const struct inquiry *inquiry, uint64_t address)
{
    return (size_t)(address - inquiry->shadow.heap);
}

const struct event *if_fresh(const struct inquiry *inquiry, const struct event *event)
{
    return event && event > inquiry->shadow.call ? event : NULL;
}

const struct event *fresh_writer(const struct inquiry *inquiry, uint64_t address)
{
    return if_fresh(inquiry, shadow_writer(&inquiry->shadow, address));
}

const struct event *last_event(const struct inquiry *inquiry, enum event_kind kind,
                               uint64_t address, size_t size)
{
    for (const struct event *event = inquiry->shadow.next - 1; event > inquiry->shadow.call;
         event--)
        if (event->kind == kind && (!size || event_touches(event, address, size)))
            return event;
    return NULL;
}

const struct event *next_read(const struct inquiry *inquiry, uint64_t address)
{
    const struct event *event = inquiry->shadow.next;
    for (size_t left = LOOK_AHEAD_EVENTS; left && event < inquiry->shadow.end; event++, left--) {
        if (event->kind == EVENT_CALL && event->value)
            break;
        if (event_touches(event, address, 4))
            return event->kind == EVENT_READ ? event : NULL;
    }
    return NULL;
}

bool is_used(const struct inquiry *inquiry, uint64_t address)
{
    const struct event *read = last_event(inquiry, EVENT_READ, address, 4),
                       *writer = shadow_writer(&inquiry->shadow, address);
    return (read && (!writer || read > writer)) || next_read(inquiry, address);
}

const struct event *last_beside(const struct inquiry *inquiry, const struct event *event,
                                enum event_kind kind)
{
    const struct event *events = inquiry->shadow.watch->log->events, *found = NULL;
    for (const struct event *later = event;
         later < inquiry->shadow.next && later->frame >= event->frame; later++)
        if (later->kind == kind &&
            (later->frame == event->frame || events[later->frame].frame == event->frame))
            found = later;
    return found;
}

bool is_cut_short(const struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    return shadow->next == shadow->end && shadow->next[-1].kind != EVENT_RETURN;
}
