/*
 * shadow.c - Plays a log back, one event at a time. It keeps a copy of the heap and of the
 * allocator's globals, and knows who last wrote each 4-byte word.
 */
#include "driver/watch/shadow.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "driver/base/memory.h"
#include "driver/base/util.h"
#include "driver/input/trace.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"

/*
 * A word's writer is an index in the log, or one of these. Index 0 is free for this, since event 0
 * never writes.
 */
#define NOBODY 0
#define THE_PROGRAM UINT32_MAX

#define GLOBAL_WORDS 4096
#define ABOVE_TOP 4096 /* Writes a little above the heap are kept too. */
#define MOST_KEPT ((size_t)1 << 30)

/* A long copy sets the writer only at its two ends. The rest is a payload, or soon will be. */
#define MARKED_END ((size_t)4096)

struct shadow shadow_new(const struct execution *execution)
{
    const struct event_log *log = execution->log;
    const size_t capacity = (smaller(log->most_heap_bytes, MOST_KEPT) + ABOVE_TOP) / 8 * 8;
    return (struct shadow){
        .execution = execution,
        .next = log->events,
        .end = log->events + smaller(log->count, log->capacity),
        .heap = log->heap,
        .top = log->heap,
        .live = new_array(execution->trace->slot_count, sizeof(struct payload)),
        .capacity = capacity,
        .bytes = new_array(capacity, 1),
        .writers = new_array(capacity / 4, sizeof(uint32_t)),
        .globals = new_array(GLOBAL_WORDS, sizeof(struct global_word)),
    };
}

void shadow_free(struct shadow *shadow)
{
    free(shadow->live);
    free(shadow->bytes);
    free(shadow->writers);
    free(shadow->globals);
}

bool in_heap(const struct shadow *shadow, uint64_t address)
{
    return address >= shadow->heap && address < shadow->top;
}

/* How many of `size` bytes at `address` are in the copy of the heap. */
static size_t kept_bytes(const struct shadow *shadow, uint64_t address, size_t size)
{
    const uint64_t offset = address - shadow->heap;
    return offset < shadow->capacity ? smaller(size, shadow->capacity - (size_t)offset) : 0;
}

/* The entry that has the word, or else the unused one where it would go. */
static struct global_word *global_word(const struct shadow *shadow, uint64_t address)
{
    size_t at = (size_t)(address / 4 % GLOBAL_WORDS);
    for (size_t left = 16;
         left && shadow->globals[at].writer && shadow->globals[at].address != address / 4; left--)
        at = (at + 1) % GLOBAL_WORDS;
    return &shadow->globals[at];
}

uint64_t shadow_value(const struct shadow *shadow, uint64_t address, size_t size)
{
    uint64_t value = 0;
    if (kept_bytes(shadow, address, size) == size)
        memcpy(&value, shadow->bytes + (address - shadow->heap), size);
    else
        for (size_t i = 0; i < size; i++)
            value |= (uint64_t)global_word(shadow, address + i)->bytes[(address + i) % 4] << 8 * i;
    return value;
}

static uint32_t writer_index(const struct shadow *shadow, uint64_t address)
{
    return kept_bytes(shadow, address, 1) ? shadow->writers[(address - shadow->heap) / 4]
                                          : global_word(shadow, address)->writer;
}

const struct event *shadow_writer(const struct shadow *shadow, uint64_t address)
{
    const uint32_t index = writer_index(shadow, address);
    return index == NOBODY || index == THE_PROGRAM ? NULL : &shadow->execution->log->events[index];
}

bool holds_program_data(const struct shadow *shadow, uint64_t address)
{
    return writer_index(shadow, address) == THE_PROGRAM;
}

const struct payload *payload_at(const struct shadow *shadow, uint64_t address, size_t size)
{
    for (size_t i = 0; i < shadow->execution->trace->slot_count; i++) {
        const struct payload *live = &shadow->live[i];
        if (live->size && live->address < address + size && address < live->address + live->size)
            return live;
    }
    return NULL;
}

bool event_writes(const struct event *event)
{
    return event->kind == EVENT_WRITE || event->kind == EVENT_COPY || event->kind == EVENT_FILL;
}

bool event_touches(const struct event *event, uint64_t address, size_t size)
{
    return event->kind <= EVENT_FILL && size && event->address < address + size &&
           address < event->address + event->size;
}

static void mark(struct shadow *shadow, size_t offset, size_t size, uint32_t writer)
{
    for (size_t word = offset / 4; word * 4 < offset + size; word++)
        shadow->writers[word] = writer;
}

static void write_global(struct shadow *shadow, const struct event *event, uint32_t index)
{
    for (size_t i = 0; i < smaller(event->size, GLOBAL_WORDS); i++) {
        struct global_word *word = global_word(shadow, event->address + i);
        word->address = (event->address + i) / 4;
        word->writer = index;
        word->bytes[(event->address + i) % 4] =
            (unsigned char)(event->value >> (event->kind == EVENT_WRITE ? 8 * i : 0));
    }
}

static void apply_write(struct shadow *shadow, const struct event *event)
{
    const uint32_t index = (uint32_t)(event - shadow->execution->log->events);
    const size_t size = kept_bytes(shadow, event->address, event->size);
    if (!size) {
        write_global(shadow, event, index);
        return;
    }
    const size_t offset = (size_t)(event->address - shadow->heap),
                 end = event->kind == EVENT_COPY ? smaller(size, MARKED_END) : size;
    if (event->kind == EVENT_WRITE)
        memcpy(shadow->bytes + offset, &event->value, size);
    else if (event->kind == EVENT_FILL)
        memset(shadow->bytes + offset, (int)event->value, size);
    else if (kept_bytes(shadow, event->value, size) == size)
        memmove(shadow->bytes + offset, shadow->bytes + (event->value - shadow->heap), size);
    mark(shadow, offset, end, index);
    mark(shadow, offset + size - end, end, index);
}

/* The program fills its new block between two calls. */
static void start_call(struct shadow *shadow, const struct event *call)
{
    const struct trace *trace = shadow->execution->trace;
    const size_t filled = kept_bytes(shadow, shadow->returned.address, shadow->returned.size);
    if (filled) {
        const size_t offset = (size_t)(shadow->returned.address - shadow->heap);
        memset(shadow->bytes + offset, 0xee, filled);
        memset(&shadow->writers[offset / 4], 0xff,
               ((offset + filled + 3) / 4 - offset / 4) * sizeof *shadow->writers);
    }
    shadow->call = call;
    shadow->given = shadow->returned = (struct payload){0};
    if (call->value) {
        if (shadow->init)
            memset(shadow->writers, 0, shadow->capacity);
        memset(shadow->live, 0, trace->slot_count * sizeof *shadow->live);
        shadow->init = call;
        shadow->request = NULL;
        shadow->top = shadow->heap;
        return;
    }
    shadow->request = shadow->request ? shadow->request + 1 : trace->requests;
    while (shadow->execution->stress &&
           request_frees_nothing(shadow->request, shadow->live[shadow->request->slot].address))
        shadow->request++;
    shadow->given = shadow->live[shadow->request->slot];
    shadow->live[shadow->request->slot] = (struct payload){0};
}

const struct event *shadow_step(struct shadow *shadow)
{
    if (shadow->next == shadow->end)
        return NULL;
    const struct event *event = shadow->next++;
    const struct request *request = shadow->request;
    if (event_writes(event)) {
        apply_write(shadow, event);
    } else if (event->kind == EVENT_SBRK) {
        shadow->top = shadow->heap + event->value;
    } else if (event->kind == EVENT_CALL) {
        start_call(shadow, event);
    } else if (event->kind == EVENT_RETURN && request && !request_ends_block(request)) {
        if (event->address)
            shadow->returned = (struct payload){event->address, request->size, request->id};
        shadow->live[request->slot] = event->address ? shadow->returned : shadow->given;
    }
    return event;
}

bool shadow_finish_call(struct shadow *shadow)
{
    const struct event *event = shadow_step(shadow);
    const bool any = event != NULL;
    while (event && event->kind != EVENT_RETURN)
        event = shadow_step(shadow);
    return any;
}
