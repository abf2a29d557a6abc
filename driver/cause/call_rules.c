/*
 * call_rules.c - What a call must do: keep realloc's data, return a good block, and return at all.
 */
#include "driver/cause/call_rules.h"

#include <inttypes.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

#include "driver/base/util.h"
#include "driver/cause/analysis.h"
#include "driver/cause/blame.h"
#include "driver/cause/playback.h"
#include "driver/cause/rule.h"
#include "driver/input/course.h"
#include "driver/run/outcome.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/shadow.h"

/* Is this the call at which the run ended with that fault? */
static bool fails_with(const struct playback *playback, enum fault fault)
{
    const struct shadow *shadow = &playback->shadow;
    return shadow->next == shadow->end && shadow->execution->outcome.fault == fault;
}

static size_t bytes_to_keep(const struct playback *playback)
{
    return smaller(playback->shadow.given.size, playback->shadow.returned.size);
}

/* ---- realloc must not write over the data that it keeps ---- */

static bool overwrites_kept_data(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct payload *old = &shadow->given, *new = &shadow->returned;
    if (!bytes_to_keep(playback))
        return false;

    /* Damage to a block that stays in place is noticed only later. */
    const struct event *copy = finding->other = last_event(playback, EVENT_COPY, 0);
    const bool may_be_damaged =
        old->address == new->address && !copy && shadow->execution->outcome.fault == FAULT_DAMAGE;
    if (!fails_with(playback, FAULT_COPY) && !may_be_damaged)
        return false;
    for (const struct event *event = shadow->call; event < shadow->next; event++) {
        const bool is_late = copy && event > copy;
        finding->event = event;
        if (event->kind == EVENT_WRITE &&
            event_touches(event, is_late ? new->address : old->address, bytes_to_keep(playback)))
            return saw(finding, "writes over data of block %" PRId32 " that it must keep%s",
                       old->id,
                       !copy     ? ""
                       : is_late ? ", after the copy"
                                 : ", before the copy");
    }
    return false;
}

/* What realloc has called is right when others call it, so realloc's own line comes first. */
static void blame_realloc(struct playback *playback, const struct finding *finding)
{
    blame_fully(playback, outermost(playback, finding->event), LEVEL_STRONG);
    blame_fully(playback, finding->event, LEVEL_GOOD);
    blame(playback, finding->other, LEVEL_GOOD);
}

/* ---- A block that moves must be copied, whole, to its new place ---- */

static bool copies_wrongly(const struct playback *playback, struct finding *finding)
{
    const struct payload *old = &playback->shadow.given, *new = &playback->shadow.returned;
    if (!fails_with(playback, FAULT_COPY))
        return false;
    const struct event *copy = finding->event = last_event(playback, EVENT_COPY, 0);
    if (copy && (copy->address != new->address || copy->value != old->address))
        return saw(finding,
                   "copies %" PRIu32 " bytes, but not from the start of the old payload to the "
                   "start of the new one",
                   copy->size);
    return copy && copy->size < bytes_to_keep(playback) &&
           saw(finding, "copies %" PRIu32 " bytes, and must keep %zu", copy->size,
               bytes_to_keep(playback));
}

static void blame_copy(struct playback *playback, const struct finding *finding)
{
    const struct event *copy = finding->event;
    blame_value(playback, copy, copy->size, LEVEL_STRONG);
    blame(playback, copy, LEVEL_STRONG);
    blame_value(playback, copy, copy->value, LEVEL_WEAK);
    blame_value(playback, copy, copy->address, LEVEL_WEAK);
}

/* ---- mem_sbrk must be asked for the whole block ---- */

static bool grows_too_little(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct payload *payload = &shadow->returned;
    if (!fails_with(playback, FAULT_OUTSIDE) || shadow->execution->outcome.heap_exhausted)
        return false;
    const struct event *growth = finding->event = last_event(playback, EVENT_SBRK, 0);
    const uint64_t end = payload->address + payload->size;
    return growth && payload->address >= shadow->heap && payload->address <= shadow->top &&
           saw(finding,
               "asks mem_sbrk for %" PRIu32 " bytes, and the block that it returns needs %" PRIu64,
               growth->size, growth->size + end - shadow->top);
}

static void blame_growth(struct playback *playback, const struct finding *finding)
{
    blame_fully(playback, finding->event, LEVEL_STRONG);
    blame(playback, outermost(playback, finding->event), LEVEL_STRONG);
}

/* ---- Sizes must be aligned. The first odd one moves all later blocks. ---- */

static bool grows_by_odd_size(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    if (!fails_with(playback, FAULT_MISALIGNED))
        return false;
    bool is_first = true; /* That one may hold padding. */
    for (const struct event *event = shadow->init; event < shadow->next; event++) {
        finding->event = event;
        if (event->kind == EVENT_SBRK && !is_first && event->size % course.alignment)
            return saw(finding,
                       "returns a misaligned block. Before that, mem_sbrk was asked for %" PRIu32
                       " bytes, which is no multiple of %zu",
                       event->size, course.alignment);
        is_first &= event->kind != EVENT_SBRK;
    }
    return false;
}

static void blame_size(struct playback *playback, const struct finding *finding)
{
    const struct event *growth = finding->event;
    blame_value(playback, growth, growth->size, LEVEL_STRONG);
    blame_before(playback, growth, LEVEL_GOOD);
    blame_fully(playback, growth, LEVEL_GOOD);
}

const struct rule return_rules[] = {
    {overwrites_kept_data, blame_realloc, false},
    {copies_wrongly, blame_copy, false},
    {grows_too_little, blame_growth, false},
    {grows_by_odd_size, blame_size, false},
    {0},
};

/* ---- The last access before a crash is the one that crashed ---- */

static bool is_near_null(const struct playback *playback, uint64_t address)
{
    const bool is_narrow = playback->shadow.execution->allocator->pointer_bytes < sizeof address;
    return is_within(is_narrow ? (uint64_t)(int32_t)address : address, 0, FIELD_REACH);
}

static bool crashes(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct event *access = finding->event = shadow->next - 1;
    const int signal = shadow->execution->outcome.crash.signal;
    if (access->kind > EVENT_FILL || (signal != SIGSEGV && signal != SIGBUS))
        return false;
    if (access->kind > EVENT_WRITE)
        return saw(finding, "crashes as it %s %" PRIu32 " bytes",
                   access->kind == EVENT_COPY ? "copies" : "fills", access->size);
    const bool is_null = is_near_null(playback, access->address);
    const bool is_global = access->address != shadow->execution->outcome.crash.address &&
                           shadow->execution->outcome.crash.has_address && !is_null;
    return !in_heap(shadow, access->address) && !is_global &&
           saw(finding, "%s through %s", event_writes(access) ? "writes" : "reads",
               is_null ? "a NULL pointer" : "a pointer that leads outside the heap");
}

/* The bad pointer is followed back: to the line that read it, and the one that stored it. */
static void blame_pointer(struct playback *playback, const struct finding *finding)
{
    const struct event *access = finding->event;
    /* A short function is suspected itself if it writes, or if the tags made no sense. */
    if (access->kind == EVENT_WRITE || !playback->layout.has_tags)
        suspect(playback->analysis, line_of(playback, access), LEVEL_STRONG);
    blame_fully(playback, access, LEVEL_STRONG);
    if (access->kind > EVENT_WRITE)
        return;
    const bool is_null = is_near_null(playback, access->address);
    blame_inputs(playback, access, is_null ? LEVEL_WEAK : LEVEL_STRONG);
    for (const struct event *read = access - 1; read > playback->shadow.call; read--) {
        if (read->kind != EVENT_READ || read->size < 4 ||
            !(is_null ? !read->value : is_within(read->value, access->address, FIELD_REACH)))
            continue;
        const struct event *writer = writer_before(playback, read);
        blame_test(playback, access, LEVEL_GOOD);
        blame(playback, writer ? writer : read, writer ? LEVEL_WEAK : LEVEL_GOOD);
        break;
    }
    blame(playback, function_start(playback, access), LEVEL_WEAK);
}

/* ---- With nothing else to go on: what the call did last ---- */

static bool fails(const struct playback *playback, struct finding *finding)
{
    const struct shadow *shadow = &playback->shadow;
    const struct payload *payload = &shadow->returned;
    finding->event = shadow->next - 1;
    const struct event *growth = finding->other = last_event(playback, EVENT_SBRK, 0);
    if (growth && shadow->execution->outcome.heap_exhausted)
        return saw(finding, "asks mem_sbrk for %" PRId32 " bytes, and does not get them",
                   (int32_t)growth->size);
    finding->other = NULL;
    if (is_cut_short(playback))
        return saw(finding, "does not return");
    if (fails_with(playback, FAULT_NULL) || fails_with(playback, FAULT_INIT))
        return saw(finding, "gives up, though mem_sbrk has refused nothing in this call");
    if (fails_with(playback, FAULT_NOT_ZEROED))
        return saw(finding, "returns a block that is not all zeros");
    if (fails_with(playback, FAULT_COPY) && payload->address != shadow->given.address)
        return saw(
            finding, "returns heap offset %zu for the block at %zu, and the data is not there",
            heap_offset(playback, payload->address), heap_offset(playback, shadow->given.address));
    if (payload->size && in_heap(shadow, payload->address))
        return saw(finding, "returns heap offset %zu, in a heap of %zu bytes",
                   heap_offset(playback, payload->address), heap_offset(playback, shadow->top));
    return saw(finding, payload->size ? "returns an address outside the heap"
                                      : "is the last call before the error is noticed");
}

static void blame_last_steps(struct playback *playback, const struct finding *finding)
{
    const struct event *last = finding->event - !is_cut_short(playback);
    const struct event *write = last;
    while (write && !(event_writes(write) && in_heap(&playback->shadow, write->address)))
        write = if_fresh(playback, write - 1);
    blame_fully(playback, finding->other, LEVEL_STRONG);
    blame_value(playback, last, playback->shadow.returned.address, LEVEL_GOOD);
    blame_fully(playback, write, LEVEL_GOOD); /* If a checker has stopped it, for this perhaps. */
    blame(playback, is_cut_short(playback) ? last : NULL, LEVEL_GOOD);
    blame_test(playback, last, LEVEL_GOOD);
    blame_inputs(playback, last, LEVEL_GOOD);
}

const struct rule failure_rules[] = {
    {crashes, blame_pointer, false},
    {fails, blame_last_steps, false},
    {0},
};
