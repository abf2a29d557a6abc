/* access_rules.c - What one read or write must not do. These need no knowledge of the layout. */
#include "driver/cause/inquiry.h"

#define NEAR_HEAP ((uint64_t)1 << 20)
#define FIELD_REACH 64 /* bytes from a pointer to what is reached through it */
#define INPUT_READS 4
#define LOOP_EVENTS 200

/* The last write of the current mm_init that lies near a word, or else its start. */
static const struct event *nearest_setup(const struct shadow *shadow, uint64_t address)
{
    const struct event *found = NULL;
    for (const struct event *event = shadow->init; event < shadow->next; event++) {
        if (event->kind == EVENT_RETURN)
            break;
        if (event->kind == EVENT_WRITE && event->address - address + 8 <= 16)
            found = event;
    }
    return found ? found : shadow->init + 1;
}

static bool check_old_global(struct inquiry *inquiry, const struct event *read)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct event *writer = shadow_writer(shadow, read->address);
    if (!writer || writer > shadow->init || read->value - shadow->heap > shadow->capacity)
        return false;
    blame(inquiry, nearest_setup(shadow, read->address), 1);
    blame_test(inquiry, nearest_setup(shadow, read->address), 0.9);
    blame(inquiry, shadow->init + 1, 0.8);
    blame(inquiry, read, 0.5);
    return say(inquiry, "reads a global variable that mm_init did not reset. It still points into "
                        "the heap of the replay before");
}

/* A word that was written whole, then half overwritten by a write of the same size, and is read. */
static bool check_torn_word(struct inquiry *inquiry, const struct event *read)
{
    const struct event *low = shadow_writer(&inquiry->shadow, read->address),
                       *high = shadow_writer(&inquiry->shadow, read->address + read->size - 1);
    if (!low || !high || low == high || low->size != read->size || high->size != read->size)
        return false;
    const struct event *first = low < high ? low : high, *second = low < high ? high : low;
    if (first->kind != EVENT_WRITE || first->address != read->address)
        return false;
    blame(inquiry, second, 0.9);
    blame(inquiry, first, 0.85);
    testify(inquiry->testimony, line_of(inquiry, second), 1);
    inquiry->testimony->doubts_macros = true;
    return say(inquiry,
               "reads a word of %" PRIu32 " bytes, half of which another such word has overwritten",
               read->size);
}

bool check_access(struct inquiry *inquiry, const struct event *event)
{
    const struct shadow *shadow = &inquiry->shadow;
    if (!in_heap(shadow, event->address))
        return event->kind == EVENT_READ && check_old_global(inquiry, event);
    if (event->kind == EVENT_READ)
        return check_torn_word(inquiry, event);
    const bool may_hit =
        event_writes(event) && (event->size > 4 || holds_program_data(shadow, event->address));
    const struct payload *hit = may_hit ? payload_at(shadow, event->address, event->size) : NULL;
    if (!hit)
        return false;
    blame_fully(inquiry, event, 1);
    blame_inputs(inquiry, event, 0.9);
    return say(inquiry, "writes %" PRIu32 " bytes into the payload of live block %" PRId32,
               event->size, hit->id);
}

const char *oddity_of(const struct inquiry *inquiry, const struct event *event)
{
    const struct shadow *shadow = &inquiry->shadow;
    const uint64_t end = event->address + event->size;
    if (event->kind > EVENT_FILL)
        return NULL;
    if (end > shadow->top && end - shadow->top < NEAR_HEAP)
        return event_writes(event) ? "writes past the top of the heap"
                                   : "reads past the top of the heap";
    if (shadow->heap - event->address - 1 < NEAR_HEAP)
        return event_writes(event) ? "writes below the start of the heap"
                                   : "reads below the start of the heap";
    if (event->kind != EVENT_READ || !in_heap(shadow, event->address))
        return NULL;
    const struct event *low = shadow_writer(shadow, event->address),
                       *high = shadow_writer(shadow, end - 1);
    if (low && high && (low == high || low->size < 4)) /* Bit fields are written byte by byte. */
        return NULL;
    if (low || high)
        return "reads a word that no one write put there. Do reads and writes have the same size?";
    return holds_program_data(shadow, event->address)
               ? "reads the program's own data as a tag or a link"
               : "reads a word of the heap that nothing has written";
}

void blame_inputs(struct inquiry *inquiry, const struct event *access, double score)
{
    size_t reads = 0;
    for (const struct event *read = access - 1; read > inquiry->shadow.call && reads < INPUT_READS;
         read--) {
        if (read->kind != EVENT_READ || !in_heap(&inquiry->shadow, read->address))
            continue;
        const struct event *writer = read;
        while (writer > inquiry->shadow.call &&
               !(event_writes(writer) && event_touches(writer, read->address, read->size)))
            writer--;
        blame_fully(inquiry, if_fresh(inquiry, writer), score / (double)++reads);
    }
}

void blame_passer(struct inquiry *inquiry, const struct event *access, double score)
{
    const struct event *start = function_start(inquiry, access);
    if (!start || !start->frame || access->kind != EVENT_READ)
        return;
    for (const struct event *read = start; read < access; read++)
        if (read->kind == EVENT_READ &&
            (access->address - read->value + FIELD_REACH <= 2 * FIELD_REACH ||
             read->address - access->address + FIELD_REACH > 2 * FIELD_REACH) &&
            in_heap(&inquiry->shadow, read->address))
            return;
    blame(inquiry, start, score);
    blame_test(inquiry, start, score);
    blame_before(inquiry, start, 0.5 * score);
}

/* ---- realloc ---- */

static bool check_copy_call(struct inquiry *inquiry, const struct event *copy, size_t kept)
{
    const struct payload *old = &inquiry->shadow.given, *new = &inquiry->shadow.returned;
    if (!copy) {
        blame_fully(inquiry, last_event(inquiry, EVENT_WRITE, new->address), 1);
        blame_rest(inquiry, inquiry->shadow.call + 2, 0.5);
        return say(inquiry, "does not copy all the data of block %" PRId32, old->id);
    }
    blame(inquiry, copy, 1);
    if (copy->address == new->address && copy->value == old->address) {
        blame_value(inquiry, copy, copy->size, 1.1 / 0.7);
        return say(inquiry, "copies %" PRIu32 " bytes, and must keep %zu", copy->size, kept);
    }
    blame_value(inquiry, copy, copy->value == old->address ? copy->address : copy->value, 0.8);
    return say(inquiry, "copies data, but not from the old block to the new one");
}

bool check_kept_data(struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct payload *old = &shadow->given, *new = &shadow->returned;
    const size_t kept = smaller(old->size, new->size);
    const struct event *copy = last_event(inquiry, EVENT_COPY, 0);
    const bool has_failed =
        shadow->next == shadow->end && shadow->watch->outcome.fault == FAULT_COPY;
    if (!kept || (!has_failed && (old->address != new->address || copy)))
        return false;
    for (const struct event *event = shadow->call; event < shadow->next; event++) {
        const bool is_late = copy && event > copy;
        if (event->kind != EVENT_WRITE ||
            !event_touches(event, is_late ? new->address : old->address, kept))
            continue;
        blame_fully(inquiry, event, 0.8);
        blame(inquiry, copy, 0.7);
        while (function_start(inquiry, event)->frame) /* What realloc called is right elsewhere. */
            event = function_start(inquiry, event);
        blame_fully(inquiry, event, 1);
        return say(inquiry, "writes over data of block %" PRId32 " that it must keep%s", old->id,
                   !copy     ? ""
                   : is_late ? ", after the copy"
                             : ", before the copy");
    }
    return has_failed && check_copy_call(inquiry, copy, kept);
}

/* ---- A call that never returned ---- */

static bool check_crash(struct inquiry *inquiry, const struct event *access, double score)
{
    const bool is_null = access->address + FIELD_REACH <= 2 * FIELD_REACH;
    blame_fully(inquiry, access, score);
    if (access->kind != EVENT_READ && access->kind != EVENT_WRITE)
        return say(inquiry, "writes %" PRIu32 " bytes at once, and leaves the heap", access->size);
    blame(inquiry, function_start(inquiry, access), 0.6 * score);
    blame_inputs(inquiry, access, (is_null ? 0.6 : 0.9) * score);
    for (const struct event *read = access - 1; read > inquiry->shadow.call; read--) {
        if (read->kind == EVENT_READ && read->size >= 4 &&
            access->address - read->value + FIELD_REACH <= 2 * FIELD_REACH) {
            blame(inquiry, shadow_writer(&inquiry->shadow, read->address), 0.5 * score);
            blame_test(inquiry, access, 0.8 * score);
            break;
        }
    }
    return say(inquiry, "%s through %s", event_writes(access) ? "writes" : "reads",
               is_null ? "a NULL pointer" : "a pointer that leads outside the heap");
}

bool check_last_moments(struct inquiry *inquiry, double score)
{
    const struct watch *watch = inquiry->shadow.watch;
    const struct event *last = inquiry->shadow.next - 1;
    if (watch_log_is_full(watch)) {
        for (const struct event *event = last; last - event < LOOP_EVENTS; event--)
            blame(inquiry, event, (event->kind == EVENT_READ ? 0.65 : 0.5) * score);
        blame_inputs(inquiry, last, score);
        return say(inquiry, "stays in one loop");
    }
    const struct crash *crash = &watch->outcome.crash;
    if (last->kind <= EVENT_FILL && crash->signal != SIGABRT && crash->signal != SIGFPE &&
        (last->kind > EVENT_WRITE || !in_heap(&inquiry->shadow, last->address)))
        return check_crash(inquiry, last, score);
    blame(inquiry, last, 0.6 * score);
    blame_test(inquiry, last, 0.6 * score);
    blame_inputs(inquiry, last, 0.6 * score);
    return say(inquiry, "does not return");
}
