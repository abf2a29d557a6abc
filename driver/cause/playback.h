/* playback.h - Plays a log back for an analysis, and finds events of the call in progress. */
#ifndef PLAYBACK_H
#define PLAYBACK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "driver/cause/analysis.h"
#include "driver/cause/listing.h"
#include "driver/run/source_lines.h"
#include "driver/watch/event_log.h"
#include "driver/watch/execution.h"
#include "driver/watch/layout.h"
#include "driver/watch/shadow.h"
#include "driver/watch/walk.h"

struct playback {
    struct shadow shadow;
    struct layout layout;
    struct walk walk, earlier; /* the heap after this call, and after the one before */
    const struct listing *listing;
    struct analysis *analysis;           /* it gets the blame */
    const struct event *earliest_blamed; /* of those at the highest level */
};

/* The struct must not be moved after this. */
void playback_open(struct playback *playback, const struct execution *execution,
                   const struct layout *layout, const struct listing *listing,
                   struct analysis *analysis);
void playback_close(struct playback *playback);

/* Brings `walk` and `earlier` up to date, at the end of a call. */
void playback_walk_heap(struct playback *playback);

/* ---- An event is fresh if it is of the current call. These return NULL for any other. ---- */

const struct event *if_fresh(const struct playback *playback, const struct event *event);
const struct event *fresh_writer(const struct playback *playback, uint64_t address);

/* The last event of a kind that touches `address`, or with 0 any address. */
const struct event *last_event(const struct playback *playback, enum event_kind kind,
                               uint64_t address);

/* Does the allocator read the value that the word has now, in this call or a later one? */
bool is_used(const struct playback *playback, uint64_t address);

/* Is an event after the shadow's near enough to look at, and of the same replay? */
bool is_in_look_ahead(const struct playback *playback, const struct event *event);

/* The write that gave a read its value, in any call. NULL if there is none, or it is far back. */
const struct event *writer_before(const struct playback *playback, const struct event *read);

/* Has the log ended in the middle of the current call? */
bool is_cut_short(const struct playback *playback);

/* ---- Addresses ---- */

/* The largest offset from a pointer to one of its fields. */
#define FIELD_REACH 64

/* Are they at most `reach` bytes apart? */
bool is_within(uint64_t a, uint64_t b, uint64_t reach);

/* As --steps prints it. */
size_t heap_offset(const struct playback *playback, uint64_t address);

/* Does the event read or write one of the block's links? */
bool is_link_of(const struct layout *layout, const struct event *event, uint64_t block);

/* ---- Where an event is in the source ---- */

/* The EVENT_ENTER of the function that it is in. */
const struct event *start_of(const struct playback *playback, const struct event *event);

/* The same, passing over helpers. Returns NULL for NULL. */
const struct event *function_start(const struct playback *playback, const struct event *event);

/* The event, or if it is in a helper, the call of that. */
const struct event *outside_helpers(const struct playback *playback, const struct event *event);

/* The event, or the call that led to it, in the function that the driver called. */
const struct event *outermost(const struct playback *playback, const struct event *event);

/* For the start of a function, these give the call in its caller. */
uint32_t code_of(const struct event *event);
const struct source_line *line_of(const struct playback *playback, const struct event *event);

#endif
