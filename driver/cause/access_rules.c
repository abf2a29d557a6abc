/* access_rules.c - What one read or write must not do. */
#include "driver/cause/access_rules.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/playback.h"
#include "driver/cause/rule.h"
#include "driver/watch/event_log.h"
#include "driver/watch/shadow.h"

#define NEIGHBOUR_REACH 12 /* from a header to a second link */
#define NEAR_HEAP ((uint64_t)1 << 20)

/* ---- mm_init must reset each global that points into the heap ---- */

static bool reads_old_global(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *read = finding->event = shadow->next;
    if (read->kind != EVENT_READ || in_heap(shadow, read->address))
        return false;
    const struct event *writer = shadow_writer(shadow, read->address);
    return writer && writer < shadow->init && read->value - shadow->heap < shadow->capacity &&
           saw(finding, "reads a pointer that was written before the last mm_init. It still points "
                        "into the heap of the replay before");
}

/* If mm_init resets a neighbour of the word, as in an array, that line may stop too early. */
static void blame_init(struct playback *playback, const struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *start = shadow->init + 1, *reset = start;
    for (const struct event *event = start; event < shadow->next && event->kind != EVENT_RETURN;
         event++)
        if (event->kind == EVENT_WRITE && is_within(event->address, finding->event->address, 8) &&
            !function_start(playback, event)->frame)
            reset = event;
    blame(playback, reset, LEVEL_STRONG);
    blame_test(playback, reset, LEVEL_STRONG);
    blame(playback, start, LEVEL_GOOD);
    blame_rest(playback, start + 1, LEVEL_WEAK);
    blame(playback, finding->event, LEVEL_WEAK);
}

/* ---- A word needs room: one of 8 bytes must not lie 4 bytes below other data ---- */

static bool reads_torn_word(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *read = shadow->next;
    if (read->kind != EVENT_READ || !in_heap(shadow, read->address))
        return false;
    const struct event *low = shadow_writer(shadow, read->address),
                       *high = shadow_writer(shadow, read->address + read->size - 1);
    if (low && low->kind == EVENT_WRITE && low->address == read->address &&
        low->size == read->size && holds_program_data(shadow, read->address + read->size - 1)) {
        finding->event = low;
        return saw(finding,
                   "reads a word of %" PRIu32 " bytes that it wrote. Half of that word lies in a "
                   "payload, and the program has overwritten it",
                   read->size);
    }
    if (!low || !high || low == high || low->size != read->size || high->size != read->size)
        return false;
    const struct event *first = finding->other = low < high ? low : high;
    finding->event = low < high ? high : low;
    return first->kind == EVENT_WRITE && first->address == read->address &&
           saw(finding,
               "reads a word of %" PRIu32 " bytes, half of which another such word has overwritten",
               read->size);
}

static void blame_both_writes(struct playback *playback, const struct finding *finding)
{
    suspect(playback->analysis, line_of(playback, finding->event), LEVEL_STRONG);
    blame(playback, finding->event, LEVEL_GOOD);
    blame(playback, finding->other, LEVEL_GOOD);
}

/* ---- A live payload is the program's ---- */

static bool writes_into_payload(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *write = finding->event = shadow->next;
    if (!event_writes(write) || !in_heap(shadow, write->address) ||
        (write->size <= 4 && !holds_program_data(shadow, write->address)))
        return false;
    const struct payload *hit = payload_at(shadow, write->address, write->size);
    return hit && saw(finding,
                      "writes %" PRIu32 " bytes at heap offset %zu, and so changes the payload of "
                      "live block %" PRId32,
                      write->size, heap_offset(playback, write->address), hit->id);
}

static void blame_write_and_inputs(struct playback *playback, const struct finding *finding)
{
    blame_fully(playback, finding->event, LEVEL_STRONG);
    blame_inputs(playback, finding->event, LEVEL_STRONG);
}

const struct rule access_rules[] = {
    {reads_old_global, blame_init, false},
    {reads_torn_word, blame_both_writes, true},
    {writes_into_payload, blame_write_and_inputs, false},
    {0},
};

/* ---- Odd accesses: a wrong size or link has probably led there ---- */

/* Just outside the heap. */
static bool leaves_heap(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *access = finding->event = shadow->next;
    const uint64_t end = access->address + access->size;
    const bool is_above = end > shadow->top && end - shadow->top < NEAR_HEAP;
    const bool is_below = shadow->heap - access->address - 1 < NEAR_HEAP;
    return access->kind <= EVENT_FILL && (is_above || is_below) &&
           saw(finding, "%s %s of the heap", event_writes(access) ? "writes" : "reads",
               is_above ? "past the top" : "below the start");
}

static const struct event *nearest_write_below(const struct shadow *shadow,
                                               const struct event *read)
{
    const struct event *writer = NULL;
    for (uint64_t at = read->address; !writer && at > shadow->heap &&
                                      read->address - at < NEIGHBOUR_REACH &&
                                      !holds_program_data(shadow, at);)
        writer = shadow_writer(shadow, at -= 4);
    return writer;
}

/* A word of the heap, or a part of one, that the allocator did not write. */
static bool reads_unset_word(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *read = finding->event = shadow->next;
    if (read->kind != EVENT_READ || !in_heap(shadow, read->address))
        return false;
    const bool may_be_a_copy = shadow->request && shadow->request->kind == REQUEST_REALLOC &&
                               read->address - shadow->given.address < shadow->given.size;
    const struct event *low = shadow_writer(shadow, read->address),
                       *high = shadow_writer(shadow, read->address + read->size - 1);
    const bool is_set = low && high && (low == high || low->size < 4); /* 4: not bit fields */
    if (is_set || may_be_a_copy)
        return false;
    finding->other = low && high ? (low > high ? low : high) : nearest_write_below(shadow, read);
    return saw(finding, "reads %" PRIu32 " bytes at heap offset %zu, which %s", read->size,
               heap_offset(playback, read->address),
               low || high                                 ? "no single write has put there"
               : holds_program_data(shadow, read->address) ? "hold the program's own data"
                                                           : "nothing has written");
}

/* Did the function get the read's address from its caller, and not from the heap? */
static bool address_was_passed(const struct playback *playback, const struct event *access)
{
    const struct event *start = function_start(playback, access);
    if (!start || !start->frame || access->kind != EVENT_READ)
        return false;
    for (const struct event *read = start; read < access; read++)
        if (read->kind == EVENT_READ && in_heap(&playback->shadow, read->address) &&
            (is_within(read->value, access->address, FIELD_REACH) ||
             !is_within(read->address, access->address, FIELD_REACH)))
            return false;
    return true;
}

static void blame_odd_access(struct playback *playback, const struct finding *finding)
{
    const struct event *access = finding->event, *start = function_start(playback, access);
    if (address_was_passed(playback, access)) {
        blame(playback, start, LEVEL_STRONG);
        blame_test(playback, start, LEVEL_STRONG);
        blame_before(playback, start, LEVEL_WEAK);
    }
    blame_fully(playback, access, LEVEL_STRONG);
    blame_inputs(playback, access, LEVEL_STRONG);
}

/*
 * The word's write may be missing beside that of its neighbour. Or the read is in the wrong place.
 */
static void blame_unset_word(struct playback *playback, const struct finding *finding)
{
    blame(playback, finding->event, LEVEL_STRONG);
    blame(playback, finding->other, LEVEL_STRONG);
    blame_odd_access(playback, finding);
}

const struct rule odd_access_rules[] = {
    {leaves_heap, blame_odd_access, false},
    {reads_unset_word, blame_unset_word, false},
    {0},
};
