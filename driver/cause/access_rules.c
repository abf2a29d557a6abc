/* access_rules.c - What one read or write must not do. These need no knowledge of the layout. */
#include "driver/cause/access_rules.h"

#include <inttypes.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/util.h"
#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/playback.h"
#include "driver/run/outcome.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/shadow.h"

#define NEAR_HEAP ((uint64_t)1 << 20)
#define FIELD_REACH 64 /* the largest offset from a pointer to one of its fields */
#define INPUT_READS 4
#define LOOP_EVENTS 200

/* The last write near `address` that the latest mm_init made. With none, the start of mm_init. */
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

static bool check_old_global(struct playback *playback, const struct event *read)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *writer = shadow_writer(shadow, read->address);
    if (!writer || writer > shadow->init || read->value - shadow->heap > shadow->capacity)
        return false;
    blame(playback, nearest_setup(shadow, read->address), 1);
    blame_test(playback, nearest_setup(shadow, read->address), 0.9);
    blame(playback, shadow->init + 1, 0.8);
    blame(playback, read, 0.5);
    return observe(playback,
                   "reads a global variable that mm_init did not reset. It still points into "
                   "the heap of the replay before");
}

/* Does this read a word of which a later write, of the same size, has overwritten one half? */
static bool check_torn_word(struct playback *playback, const struct event *read)
{
    const struct event *low = shadow_writer(&playback->shadow, read->address),
                       *high = shadow_writer(&playback->shadow, read->address + read->size - 1);
    if (!low || !high || low == high || low->size != read->size || high->size != read->size)
        return false;
    const struct event *first = low < high ? low : high, *second = low < high ? high : low;
    if (first->kind != EVENT_WRITE || first->address != read->address)
        return false;
    blame(playback, second, 0.9);
    blame(playback, first, 0.85);
    suspect(playback->analysis, line_of(playback, second), 1);
    playback->analysis->suspects_macros = true;
    return observe(playback,
                   "reads a word of %" PRIu32
                   " bytes, half of which another such word has overwritten",
                   read->size);
}

bool check_access(struct playback *playback, const struct event *event)
{
    const struct shadow *shadow = &playback->shadow;
    if (!in_heap(shadow, event->address))
        return event->kind == EVENT_READ && check_old_global(playback, event);
    if (event->kind == EVENT_READ)
        return check_torn_word(playback, event);
    const bool may_hit =
        event_writes(event) && (event->size > 4 || holds_program_data(shadow, event->address));
    const struct payload *hit = may_hit ? payload_at(shadow, event->address, event->size) : NULL;
    if (!hit)
        return false;
    blame_fully(playback, event, 1);
    blame_inputs(playback, event, 0.9);
    return observe(playback, "writes %" PRIu32 " bytes into the payload of live block %" PRId32,
                   event->size, hit->id);
}

const char *oddity_of(const struct playback *playback, const struct event *event)
{
    const struct shadow *shadow = &playback->shadow;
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

void blame_inputs(struct playback *playback, const struct event *access, double score)
{
    size_t reads = 0;
    for (const struct event *read = access - 1; read > playback->shadow.call && reads < INPUT_READS;
         read--) {
        if (read->kind != EVENT_READ || !in_heap(&playback->shadow, read->address))
            continue;
        const struct event *writer = read;
        while (writer > playback->shadow.call &&
               !(event_writes(writer) && event_touches(writer, read->address, read->size)))
            writer--;
        blame_fully(playback, if_fresh(playback, writer), score / (double)++reads);
    }
}

void blame_passer(struct playback *playback, const struct event *access, double score)
{
    const struct event *start = function_start(playback, access);
    if (!start || !start->frame || access->kind != EVENT_READ)
        return;
    for (const struct event *read = start; read < access; read++)
        if (read->kind == EVENT_READ &&
            (access->address - read->value + FIELD_REACH <= 2 * FIELD_REACH ||
             read->address - access->address + FIELD_REACH > 2 * FIELD_REACH) &&
            in_heap(&playback->shadow, read->address))
            return;
    blame(playback, start, score);
    blame_test(playback, start, score);
    blame_before(playback, start, 0.5 * score);
}

/* ---- realloc ---- */

static bool check_copy_call(struct playback *playback, const struct event *copy, size_t kept)
{
    const struct payload *old = &playback->shadow.given, *new = &playback->shadow.returned;
    if (!copy) {
        blame_fully(playback, last_event(playback, EVENT_WRITE, new->address), 1);
        blame_rest(playback, playback->shadow.call + 2, 0.5);
        return observe(playback, "does not copy all the data of block %" PRId32, old->id);
    }
    blame(playback, copy, 1);
    if (copy->address == new->address && copy->value == old->address) {
        blame_value(playback, copy, copy->size, 1.1 / 0.7);
        return observe(playback, "copies %" PRIu32 " bytes, and must keep %zu", copy->size, kept);
    }
    blame_value(playback, copy, copy->value == old->address ? copy->address : copy->value, 0.8);
    return observe(playback, "copies data, but not from the old block to the new one");
}

bool check_kept_data(struct playback *playback)
{
    const struct shadow *shadow = &playback->shadow;
    const struct payload *old = &shadow->given, *new = &shadow->returned;
    const size_t kept = smaller(old->size, new->size);
    const struct event *copy = last_event(playback, EVENT_COPY, 0);
    const bool has_failed =
        shadow->next == shadow->end && shadow->execution->outcome.fault == FAULT_COPY;
    if (!kept || (!has_failed && (old->address != new->address || copy)))
        return false;
    for (const struct event *event = shadow->call; event < shadow->next; event++) {
        const bool is_late = copy && event > copy;
        if (event->kind != EVENT_WRITE ||
            !event_touches(event, is_late ? new->address : old->address, kept))
            continue;
        blame_fully(playback, event, 0.8);
        blame(playback, copy, 0.7);
        while (function_start(playback, event)->frame) /* What realloc called is right elsewhere. */
            event = function_start(playback, event);
        blame_fully(playback, event, 1);
        return observe(playback, "writes over data of block %" PRId32 " that it must keep%s",
                       old->id,
                       !copy     ? ""
                       : is_late ? ", after the copy"
                                 : ", before the copy");
    }
    return has_failed && check_copy_call(playback, copy, kept);
}

/* ---- A call that never returned ---- */

static bool check_crash(struct playback *playback, const struct event *access, double score)
{
    const bool is_null = access->address + FIELD_REACH <= 2 * FIELD_REACH;
    blame_fully(playback, access, score);
    if (access->kind != EVENT_READ && access->kind != EVENT_WRITE)
        return observe(playback, "writes %" PRIu32 " bytes at once, and leaves the heap",
                       access->size);
    blame(playback, function_start(playback, access), 0.6 * score);
    blame_inputs(playback, access, (is_null ? 0.6 : 0.9) * score);
    for (const struct event *read = access - 1; read > playback->shadow.call; read--) {
        if (read->kind == EVENT_READ && read->size >= 4 &&
            access->address - read->value + FIELD_REACH <= 2 * FIELD_REACH) {
            blame(playback, shadow_writer(&playback->shadow, read->address), 0.5 * score);
            blame_test(playback, access, 0.8 * score);
            break;
        }
    }
    return observe(playback, "%s through %s", event_writes(access) ? "writes" : "reads",
                   is_null ? "a NULL pointer" : "a pointer that leads outside the heap");
}

bool check_last_moments(struct playback *playback, double score)
{
    const struct execution *execution = playback->shadow.execution;
    const struct event *last = playback->shadow.next - 1;
    if (execution_log_is_full(execution)) {
        for (const struct event *event = last; last - event < LOOP_EVENTS; event--)
            blame(playback, event, (event->kind == EVENT_READ ? 0.65 : 0.5) * score);
        blame_inputs(playback, last, score);
        return observe(playback, "stays in one loop");
    }
    const struct crash *crash = &execution->outcome.crash;
    if (last->kind <= EVENT_FILL && crash->signal != SIGABRT && crash->signal != SIGFPE &&
        (last->kind > EVENT_WRITE || !in_heap(&playback->shadow, last->address)))
        return check_crash(playback, last, score);
    blame(playback, last, 0.6 * score);
    blame_test(playback, last, 0.6 * score);
    blame_inputs(playback, last, 0.6 * score);
    return observe(playback, "does not return");
}
