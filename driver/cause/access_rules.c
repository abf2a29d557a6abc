/* access_rules.c - What one read or write must not do. These need no knowledge of the layout. */
#include <inttypes.h>
#include <signal.h>

#include "driver/base/arrays.h"
#include "driver/cause/inquiry.h"
#include "driver/input/course.h"

#define NEAR_HEAP ((uint64_t)1 << 20)
#define NULL_FIELD_REACH 64
#define NEIGHBOUR_REACH 64

static bool is_trusted(const struct inquiry *inquiry, const struct event *event)
{
    for (size_t i = 0; i < inquiry->trusted_count; i++)
        if (inquiry->trusted[i] == event->code)
            return true;
    return false;
}

/* The write of the current mm_init that is nearest to a word which it left out. */
static const struct event *nearest_setup(const struct shadow *shadow, uint64_t address)
{
    for (uint64_t distance = 4; distance <= NEIGHBOUR_REACH; distance += 4) {
        const struct event *near[] = {shadow_writer(shadow, address - distance),
                                      shadow_writer(shadow, address + distance)};
        for (size_t i = 0; i < COUNT_OF(near); i++) {
            const struct event *event = shadow->init + 1;
            while (near[i] && event < near[i] && event->kind != EVENT_RETURN)
                event++;
            if (event == near[i])
                return event;
        }
    }
    return NULL;
}

static bool check_old_global(struct inquiry *inquiry, const struct event *read)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct event *writer = shadow_writer(shadow, read->address);
    if (!writer || writer > shadow->init || read->value - shadow->heap > shadow->capacity)
        return false;
    suspect(&inquiry->lead, read, ITS_RESET);
    suspect(&inquiry->lead, shadow->init + 1, ITS_LINE);
    suspect(&inquiry->lead, read, ITS_LINE);
    return accuse(&inquiry->lead, "does not reset a global variable. It still points into the heap "
                                  "of the replay before, and is read before it is set.");
}

static void doubt_read(struct inquiry *inquiry, const struct event *read)
{
    const struct shadow *shadow = &inquiry->shadow;
    struct lead *doubt = &inquiry->doubt;
    const uint64_t last_word = read->address + read->size - 1;
    const struct event *low = shadow_writer(shadow, read->address),
                       *high = shadow_writer(shadow, last_word);
    if (low && low == high)
        return;
    const size_t offset = heap_offset(inquiry, read->address);
    const struct heap_block *holder = block_around(&inquiry->walk, &inquiry->layout, read->address);
    const bool is_table =
        !low && !holds_program_data(shadow, read->address) &&
        (holder ? !holder->is_free && !holder->owner.size && holder->writer < shadow->call
                : read->address < inquiry->layout.first);
    if (is_table && nearest_setup(shadow, read->address)) {
        suspect(doubt, nearest_setup(shadow, read->address), ITS_LINE);
        suspect(doubt, nearest_setup(shadow, read->address), ITS_TEST);
        suspect(doubt, read, ITS_LINE);
        accuse(doubt,
               "sets up the words around offset %zu, but not that one. It is read later, and holds "
               "junk.",
               offset);
        return;
    }
    /* The block that is being freed has no links yet. Whoever passed it on was wrong. */
    const bool is_given = shadow->given.size && read->address - shadow->given.address <= 8 &&
                          shadow->watch->log->events[read->frame].frame && !low;
    suspect(doubt, read, is_given ? ITS_CALL : ITS_LINE);
    suspect(doubt, is_given ? read : NULL, ITS_CALL_TEST);
    suspect(doubt, is_given ? read : NULL, ITS_LINE);
    if (low && high && low->size < 4)
        *doubt = (struct lead){0}; /* Bit fields are written a byte at a time. */
    else if (low && (high || !holds_program_data(shadow, last_word) || low->size == 4) &&
             low->address == read->address) {
        const struct event *later = high && (!low || high > low) ? high : low;
        suspect(doubt, read, ITS_MACRO);
        suspect(doubt, later, ITS_MACRO);
        suspect(doubt, later, ITS_LINE);
        accuse(doubt,
               "read %" PRIu32 " bytes at offset %zu, but no one write put them all there. Do the "
               "reads and the writes have the same size?",
               read->size, offset);
    } else if (low || high) {
        suspect(doubt, read, ITS_CALL);
        accuse(doubt,
               "read %" PRIu32
               " bytes at offset %zu, which are partly a tag and partly something else.",
               read->size, offset);
    } else if (holds_program_data(shadow, read->address)) {
        accuse(doubt, "read the program's own data at offset %zu as a tag or a link.", offset);
    } else {
        accuse(doubt, "read the word at offset %zu, which nothing had written.", offset);
    }
}

static void doubt_access(struct inquiry *inquiry, const struct event *event)
{
    const struct shadow *shadow = &inquiry->shadow;
    const uint64_t end = event->address + event->size;
    const char *verb = event_writes(event) ? "wrote" : "read";
    if (end > shadow->top && end - shadow->top < NEAR_HEAP) {
        suspect(&inquiry->doubt, event, ITS_LINE);
        suspect(&inquiry->doubt, event, ITS_ADDRESS);
        suspect(&inquiry->doubt, last_event(inquiry, EVENT_SBRK, 0, 0), ITS_LINE);
        accuse(&inquiry->doubt,
               "%s %" PRIu32 " bytes at offset %zu, past the top of the heap, which has %zu bytes.",
               verb, event->size, heap_offset(inquiry, event->address),
               heap_offset(inquiry, shadow->top));
    } else if (event->address < shadow->heap && shadow->heap - event->address < NEAR_HEAP) {
        suspect(&inquiry->doubt, event, ITS_LINE);
        suspect(&inquiry->doubt, event, ITS_MACRO);
        accuse(&inquiry->doubt,
               "%s %zu bytes below the start of the heap. Is there a prologue block?", verb,
               (size_t)(shadow->heap - event->address));
    } else if (event->kind == EVENT_READ && in_heap(shadow, event->address)) {
        doubt_read(inquiry, event);
    }
    if (*inquiry->doubt.message && inquiry->trusted_count < MAX_TRUSTED)
        inquiry->trusted[inquiry->trusted_count++] = event->code; /* if this call ends well */
}

bool check_access(struct inquiry *inquiry, const struct event *event)
{
    const struct shadow *shadow = &inquiry->shadow;
    if (event->kind > EVENT_FILL)
        return false;
    if (event->kind == EVENT_READ && !in_heap(shadow, event->address) &&
        check_old_global(inquiry, event))
        return true;
    const bool may_hit = event_writes(event) && in_heap(shadow, event->address) &&
                         (event->size > 4 || holds_program_data(shadow, event->address));
    const struct payload *hit = may_hit ? payload_at(shadow, event->address, event->size) : NULL;
    if (!hit) {
        if (*inquiry->doubt.message || is_trusted(inquiry, event))
            return false;
        doubt_access(inquiry, event);
        /* Many allocators get away with a write past the top, but not those that fail like this. */
        const enum fault fault = shadow->watch->outcome.fault;
        if (!*inquiry->doubt.message || !event_writes(event) || fault != FAULT_MISALIGNED)
            return false;
        inquiry->lead = inquiry->doubt;
        return true;
    }
    suspect(&inquiry->lead, event, ITS_LINE);
    suspect(&inquiry->lead, event, event->kind == EVENT_WRITE ? ITS_CALL : ITS_SIZE);
    if (event->kind == EVENT_WRITE && last_event(inquiry, EVENT_WRITE, 0, 0)) {
        suspect(&inquiry->lead, last_event(inquiry, EVENT_WRITE, 0, 0), ITS_LINE);
        suspect(&inquiry->lead, last_event(inquiry, EVENT_WRITE, 0, 0), ITS_SIZE);
    }
    suspect(&inquiry->lead, event, ITS_MACRO);
    return accuse(&inquiry->lead,
                  "wrote %" PRIu32 " bytes at offset %zu, into the payload of live block %" PRId32
                  ".",
                  event->size, heap_offset(inquiry, event->address), hit->id);
}

/* The event of mm_realloc itself that led to `event`. */
static const struct event *outermost(const struct inquiry *inquiry, const struct event *event)
{
    const struct event *events = inquiry->shadow.watch->log->events, *inner = event;
    while (event->frame && events[event->frame].frame) {
        inner = event;
        event = &events[event->frame];
    }
    return inner;
}

bool check_kept_data(struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct payload *old = &shadow->given, *new = &shadow->returned;
    const size_t kept = smaller(old->size, new->size);
    const struct event *copy = last_event(inquiry, EVENT_COPY, 0, 0);
    const bool has_failed =
        shadow->next == shadow->end && shadow->watch->outcome.fault == FAULT_COPY;
    if (!kept || (!has_failed && (old->address != new->address || copy)))
        return false;
    for (const struct event *event = shadow->call; event < shadow->next; event++) {
        const bool is_late = copy && event > copy;
        if (event->kind == EVENT_WRITE &&
            event_touches(event, is_late ? new->address : old->address, kept)) {
            suspect(&inquiry->lead, outermost(inquiry, event),
                    outermost(inquiry, event) == event &&
                            !shadow->watch->log->events[event->frame].frame
                        ? ITS_LINE
                        : ITS_CALL);
            suspect(&inquiry->lead, event, ITS_LINE);
            suspect(&inquiry->lead, copy, ITS_LINE);
            suspect(&inquiry->lead, event, ITS_SIZE);
            return accuse(&inquiry->lead,
                          "wrote over data of block %" PRId32 " that realloc must keep%s.", old->id,
                          !copy     ? ""
                          : is_late ? ", after the copy"
                                    : ", before the copy");
        }
    }
    if (!has_failed)
        return false;
    if (!copy) {
        const struct event *write = last_event(inquiry, EVENT_WRITE, new->address, kept),
                           *last = last_event(inquiry, EVENT_WRITE, 0, 0);
        suspect(&inquiry->lead, write, ITS_LINE);
        suspect(&inquiry->lead, write, ITS_TEST);
        suspect(&inquiry->lead, last ? outermost(inquiry, last) : NULL, ITS_CALL);
        return accuse(&inquiry->lead, "moved block %" PRId32 ", but did not copy all its data.",
                      old->id);
    }
    const bool is_short = copy->address == new->address && copy->value == old->address;
    suspect(&inquiry->lead, copy, ITS_LINE);
    suspect(&inquiry->lead, copy, is_short ? ITS_SIZE : ITS_ADDRESS);
    if (is_short && copy->size < kept)
        return accuse(&inquiry->lead, "copied %" PRIu32 " bytes, but realloc must keep %zu.",
                      copy->size, kept);
    return accuse(&inquiry->lead,
                  "copied from offset %zu to %zu, but the block moved from %zu to %zu.",
                  heap_offset(inquiry, copy->value), heap_offset(inquiry, copy->address),
                  heap_offset(inquiry, old->address), heap_offset(inquiry, new->address));
}

/* The read that gave the pointer which `access` went through, or NULL. */
static const struct event *source_of(const struct inquiry *inquiry, const struct event *access)
{
    for (const struct event *event = access - 1; event > inquiry->shadow.call; event--)
        if (event->kind == EVENT_READ && event->size >= 4 &&
            access->address - event->value + NULL_FIELD_REACH <= 2 * NULL_FIELD_REACH &&
            (event->value > NULL_FIELD_REACH || !event->value))
            return event;
    return NULL;
}

/* Whoever wrote, in this call, the last few words that were read before `access`. */
static void suspect_inputs(struct inquiry *inquiry, const struct event *access)
{
    for (const struct event *event = access - 1;
         event > inquiry->shadow.call && access - event < 16; event--) {
        const struct event *writer =
            event->kind == EVENT_READ && in_heap(&inquiry->shadow, event->address)
                ? fresh_writer(inquiry, event->address)
                : NULL;
        if (writer && writer < event)
            suspect(&inquiry->lead, writer, ITS_LINE);
    }
}

static bool check_crash(struct inquiry *inquiry, const struct event *access)
{
    struct lead *lead = &inquiry->lead;
    const struct crash *crash = &inquiry->shadow.watch->outcome.crash;
    if (access->kind == EVENT_COPY || access->kind == EVENT_FILL) {
        suspect(lead, access, ITS_LINE);
        suspect(lead, access, ITS_SIZE);
        suspect(lead, access, ITS_ADDRESS);
        return accuse(lead, "wrote %" PRIu32 " bytes at once, and left the heap.", access->size);
    }
    if (access->kind > EVENT_FILL || in_heap(&inquiry->shadow, access->address) ||
        (crash->has_address && crash->address - access->address >= access->size))
        return false;
    const struct event *source = source_of(inquiry, access);
    suspect(lead, access, ITS_LINE);
    if (access->address + NULL_FIELD_REACH <= 2 * NULL_FIELD_REACH) {
        suspect(lead, access, ITS_TEST);
        suspect(lead, access, ITS_CALL);
        suspect(lead, source ? shadow_writer(&inquiry->shadow, source->address) : NULL, ITS_LINE);
        return accuse(lead, "went through a NULL pointer. Is a test for NULL missing?");
    }
    suspect(lead, source ? shadow_writer(&inquiry->shadow, source->address) : NULL, ITS_LINE);
    suspect_inputs(inquiry, access);
    suspect(lead, access, ITS_MACRO);
    suspect(lead, access, ITS_CALL);
    return accuse(lead, "%s outside the heap, at 0x%" PRIx64 ".",
                  event_writes(access) ? "wrote" : "read", access->address);
}

static bool check_misaligned(struct inquiry *inquiry)
{
    const struct shadow *shadow = &inquiry->shadow;
    const struct event *growth = shadow->init;
    while (growth < shadow->next && growth->kind != EVENT_SBRK)
        growth++;
    if (growth == shadow->next || !inquiry->layout.has_tags ||
        !block_at(&inquiry->walk, &inquiry->layout, shadow->returned.address))
        return false;
    const struct heap_block *block = inquiry->walk.blocks;
    while (block->address % course.alignment || block == inquiry->walk.blocks)
        if (++block == inquiry->walk.blocks + inquiry->walk.count)
            break;
    if (block == inquiry->walk.blocks + inquiry->walk.count) {
        suspect(&inquiry->lead, growth, ITS_LINE);
        suspect(&inquiry->lead, inquiry->walk.blocks[0].writer, ITS_LINE);
        return accuse(&inquiry->lead,
                      "starts the heap so that no payload is aligned to %zu bytes. It needs "
                      "padding before the first header.",
                      course.alignment);
    }
    while (block->size % course.alignment == 0 && block->address < shadow->returned.address)
        block++;
    suspect(&inquiry->lead, block->writer, ITS_SIZE);
    suspect(&inquiry->lead, block->writer, ITS_LINE);
    return accuse(&inquiry->lead, "made a block of %zu bytes, which is no multiple of %zu.",
                  block->size, course.alignment);
}

/* A list function has read the links of an allocated block. Its caller must have misjudged that. */
static bool check_links_of_allocated(struct inquiry *inquiry, const struct event *read)
{
    const struct event *events = inquiry->shadow.watch->log->events, *call = &events[read->frame];
    const struct heap_block epilogue = {.address = inquiry->walk.end};
    const struct heap_block *block =
        inquiry->walk.has_epilogue && read->address >= epilogue.address
            ? &epilogue
            : block_around(&inquiry->walk, &inquiry->layout, read->address);
    if (read->kind != EVENT_READ || !block || block->is_free || !call->frame ||
        read->size < inquiry->layout.link_size ||
        (read->address != block->address && read->address != block->address + read->size) ||
        (read->size == inquiry->layout.tag_size && !inquiry->layout.link_count))
        return false;
    suspect(&inquiry->lead, read, ITS_CALL);
    suspect(&inquiry->lead, read, ITS_CALL_TEST);
    for (const struct event *event = &events[call->frame]; event < call; event++)
        if (event->kind == EVENT_READ && event->frame >= call->frame)
            suspect(&inquiry->lead, event, ITS_LINE);
    suspect(&inquiry->lead, read, ITS_LINE);
    return accuse(&inquiry->lead,
                  "takes the block at offset %zu for a free one, and reads its links. That block "
                  "is allocated.",
                  heap_offset(inquiry, block->address));
}

bool check_last_moments(struct inquiry *inquiry)
{
    const struct watch *watch = inquiry->shadow.watch;
    const struct event *last = inquiry->shadow.next - 1;
    if (*inquiry->doubt.message &&
        check_links_of_allocated(inquiry, inquiry->doubt.suspects[0].event))
        return true;
    if (*inquiry->doubt.message && watch->outcome.fault != FAULT_NULL) {
        inquiry->lead = inquiry->doubt;
        const struct event *access = inquiry->doubt.suspects[0].event;
        suspect(&inquiry->lead, access, ITS_CALL);
        suspect_inputs(inquiry, access);
        suspect(&inquiry->lead, access, ITS_MACRO);
        return true;
    }
    if (watch->outcome.fault == FAULT_MISALIGNED)
        return check_misaligned(inquiry);
    if (watch->outcome.fault == FAULT_CRASH && watch->outcome.status != SIGABRT)
        return check_crash(inquiry, last);
    if (!watch_log_is_full(watch) ||
        (size_t)(last - inquiry->shadow.call) < watch->log->capacity / 2)
        return false;
    const struct event *read = last_event(inquiry, EVENT_READ, 0, 0);
    suspect(&inquiry->lead, read, ITS_LINE);
    suspect(&inquiry->lead, read, ITS_TEST);
    suspect_inputs(inquiry, last);
    suspect(&inquiry->lead, read, ITS_MACRO);
    return read && accuse(&inquiry->lead, "is in a loop that never ends.");
}
