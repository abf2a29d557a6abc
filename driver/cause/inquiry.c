/*
 * inquiry.c - A log that is being played back, with the heap's blocks and lists after each call.
 * The watcher's rules and the omissions look at it, and blame events of the log.
 */
#include "driver/cause/inquiry.h"

/* So that a long log cannot make the search quadratic. */
#define LOOK_AHEAD_EVENTS 50000

/* What share of an event's blame goes to the things that led to it. */
#define CALLER_SHARE 0.45
#define HELPER_SHARE 0.4
#define VALUE_SHARE 0.8
#define COPY_SHARE 0.7 /* of that, if the value was only read */
#define ADDRESS_SHARE 0.5
#define TEST_SHARE 0.45

#define FLAGS ((uint32_t)7)

void inquiry_open(struct inquiry *inquiry, const struct watch *watch, const struct layout *layout,
                  const struct listing *listing, struct testimony *testimony)
{
    *inquiry =
        (struct inquiry){shadow_new(watch), *layout, .listing = listing, .testimony = testimony};
    inquiry->walk = inquiry->earlier = (struct walk){&inquiry->shadow, .layout = &inquiry->layout};
}

void inquiry_look(struct inquiry *inquiry)
{
    if (!inquiry->layout.has_tags)
        return;
    struct heap_block *spare = inquiry->earlier.blocks;
    inquiry->earlier = inquiry->walk;
    inquiry->walk.blocks = spare;
    if (!inquiry->shadow.request)
        inquiry->earlier.count = inquiry->earlier.has_epilogue = 0;
    walk_heap(&inquiry->walk);
    follow_lists(&inquiry->walk);
}

/* ---- Finding events ---- */

const struct event *if_fresh(const struct inquiry *inquiry, const struct event *event)
{
    return event && event > inquiry->shadow.call ? event : NULL;
}

const struct event *fresh_writer(const struct inquiry *inquiry, uint64_t address)
{
    return if_fresh(inquiry, shadow_writer(&inquiry->shadow, address));
}

const struct event *last_event(const struct inquiry *inquiry, enum event_kind kind,
                               uint64_t address)
{
    for (const struct event *event = inquiry->shadow.next; --event > inquiry->shadow.call;)
        if (event->kind == kind && (!address || event_touches(event, address, 4)))
            return event;
    return NULL;
}

bool is_used(const struct inquiry *inquiry, uint64_t address)
{
    const struct event *read = last_event(inquiry, EVENT_READ, address),
                       *writer = shadow_writer(&inquiry->shadow, address);
    if (read && (!writer || read > writer))
        return true;
    const struct event *event = inquiry->shadow.next;
    for (size_t left = LOOK_AHEAD_EVENTS; left && event < inquiry->shadow.end; event++, left--) {
        if (event->kind == EVENT_CALL && event->value)
            break;
        if (event_touches(event, address, 4))
            return event->kind == EVENT_READ;
    }
    return false;
}

bool is_cut_short(const struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    return shadow->next == shadow->end && shadow->next[-1].kind != EVENT_RETURN;
}

/* ---- Blaming them ---- */

bool say(struct inquiry *inquiry, const char *format, ...)
{
    const struct request *request = inquiry->shadow.request;
    char words[256];
    va_list args;
    va_start(args, format);
    vsnprintf(words, sizeof words, format, args);
    va_end(args);
    if (!inquiry->testimony->seen)
        inquiry->testimony->seen =
            format_text("%s %s", request ? request_function(request) : "mm_init", words);
    return true;
}

static const struct event *start_of(const struct inquiry *inquiry, const struct event *event)
{
    return &inquiry->shadow.watch->log->events[event->frame];
}

/* The start of a function is an event of its caller, on the line of the call. */
static uint32_t code_of(const struct event *event)
{
    return event->kind == EVENT_ENTER && event->frame ? (uint32_t)event->address : event->code;
}

const struct source_line *line_of(const struct inquiry *inquiry, const struct event *event)
{
    return listing_line(inquiry->listing, code_of(event));
}

const struct event *outside_helpers(const struct inquiry *inquiry, const struct event *event)
{
    while (event->frame && start_of(inquiry, event)->frame &&
           listing_is_helper(inquiry->listing, line_of(inquiry, event)))
        event = start_of(inquiry, event);
    return event;
}

const struct event *function_start(const struct inquiry *inquiry, const struct event *event)
{
    return event && event->frame ? start_of(inquiry, outside_helpers(inquiry, event)) : NULL;
}

void blame(struct inquiry *inquiry, const struct event *event, double score)
{
    if (!event)
        return;
    const struct event *call = function_start(inquiry, event);
    if (score >= 1 && (!inquiry->earliest_blamed || event < inquiry->earliest_blamed))
        inquiry->earliest_blamed = event;
    testify(inquiry->testimony, line_of(inquiry, event), score * HELPER_SHARE);
    testify(inquiry->testimony, line_of(inquiry, outside_helpers(inquiry, event)), score);
    if (call && call->frame)
        blame(inquiry, call, score * CALLER_SHARE);
}

/* A value is followed back through its copies, to a line that read it or worked it out. */
void blame_value(struct inquiry *inquiry, const struct event *event, uint64_t value, double score)
{
    const uint32_t wanted = (uint32_t)value & ~FLAGS;
    const struct event *first = NULL;
    for (uint32_t frame = event ? event->frame : 0; wanted && event && event->kind != EVENT_CALL;
         event--) {
        const bool has_it = ((uint32_t)event->value & ~FLAGS) == wanted;
        frame = event->frame < frame ? event->frame : frame;
        if (event->kind == EVENT_READ && has_it && first &&
            code_of(outside_helpers(inquiry, event)) == first->code) {
            score *= COPY_SHARE;
            break;
        }
        if (event->kind == EVENT_LOCAL && has_it && event->frame == frame)
            first = event;
    }
    blame(inquiry, first, score);
}

void blame_test(struct inquiry *inquiry, const struct event *event, double score)
{
    if (!event)
        return;
    event = outside_helpers(inquiry, event);
    bool has_left_block = false;
    for (const struct event *each = event; event->frame && each > start_of(inquiry, event);
         each--) {
        if (each->frame != event->frame || each->kind == EVENT_LOCAL)
            continue;
        if (has_left_block) {
            const struct source_line test = listing_test_after(inquiry->listing, code_of(each));
            const struct source_line *last = line_of(inquiry, each);
            /* After a branch that never ran, that line is a guess. A read is often in the test. */
            const bool is_read = each->kind == EVENT_READ;
            const bool is_far = listing_count(inquiry->listing, last, last->line, test.line) > 3;
            testify(inquiry->testimony, &test, is_read && is_far ? score / 2 : score);
            testify(inquiry->testimony, last, is_read ? 0.95 * score : score / 2);
            return;
        }
        has_left_block = each->kind == EVENT_BLOCK;
    }
}

void blame_fully(struct inquiry *inquiry, const struct event *event, double score)
{
    if (!event)
        return;
    blame(inquiry, event, score);
    blame_test(inquiry, event, score * TEST_SHARE);
    if (event->kind != EVENT_READ)
        blame_value(inquiry, event, event->kind == EVENT_WRITE ? event->value : event->size,
                    score * VALUE_SHARE);
    blame_value(inquiry, event - 1, event->address + inquiry->layout.tag_offset,
                score * ADDRESS_SHARE);
}

void blame_before(struct inquiry *inquiry, const struct event *event, double score)
{
    const struct event *start = function_start(inquiry, event);
    for (; start && event > start; event--)
        if (event->kind == EVENT_BLOCK && start_of(inquiry, event) == start)
            blame_test(inquiry, event, score);
}

void blame_rest(struct inquiry *inquiry, const struct event *event, double score)
{
    if (!event)
        return;
    event = outside_helpers(inquiry, event);
    for (const struct event *each = event;
         each < inquiry->shadow.next && each->frame >= event->frame && each->kind != EVENT_RETURN;
         each++)
        if (each->frame == event->frame &&
            score_of(&inquiry->testimony->lines, line_of(inquiry, each)) < score)
            blame(inquiry, each, score);
}
