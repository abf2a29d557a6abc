/* inquiry.h - A log that is being played back, and the rules that it is held to. */
#ifndef INQUIRY_H
#define INQUIRY_H

#include "driver/cause/witness.h"

/* ---- inquiry.c ---- */

struct inquiry {
    struct shadow shadow;
    struct layout layout;
    struct walk walk, earlier; /* after this call, and after the one before */
    const struct listing *listing;
    struct testimony *testimony;
    const struct event *earliest_blamed; /* of those with a high score */
};

/* It must not be moved after this. Discard its shadow at the end. */
void inquiry_open(struct inquiry *inquiry, const struct watch *watch, const struct layout *layout,
                  const struct listing *listing, struct testimony *testimony);

/* Brings `walk` up to date, at the end of a call. */
void inquiry_look(struct inquiry *inquiry);

/* ---- Finding events of the current call. Each returns NULL if there is none. ---- */

const struct event *if_fresh(const struct inquiry *inquiry, const struct event *event);
const struct event *fresh_writer(const struct inquiry *inquiry, uint64_t address);

/* The last event of a kind that touches `address`, or with 0 any address. */
const struct event *last_event(const struct inquiry *inquiry, enum event_kind kind,
                               uint64_t address);

/* Is the word read as it is now: already in this call, or later? */
bool is_used(const struct inquiry *inquiry, uint64_t address);

/* Has the log ended in the middle of the current call? */
bool is_cut_short(const struct inquiry *inquiry);

/* ---- Blaming them. Each does nothing with a NULL event. ---- */

/* Says what was seen, unless something already was. Returns true, for `return say(...)`. */
PRINTF_LIKE(2) bool say(struct inquiry *inquiry, const char *format, ...);

/* Its line, and less so the call that led there. */
void blame(struct inquiry *inquiry, const struct event *event, double score);

/* Its line, and less so what it worked from: its value, its address, and the test before it. */
void blame_fully(struct inquiry *inquiry, const struct event *event, double score);

/* The line that computed `value`, in the same call and before the event. */
void blame_value(struct inquiry *inquiry, const struct event *event, uint64_t value, double score);

/* The test that chose the branch which the event is in. */
void blame_test(struct inquiry *inquiry, const struct event *event, double score);

/* Every test that the event's function made before it. */
void blame_before(struct inquiry *inquiry, const struct event *event, double score);

/* All lines that the event's function ran from the event on, until it returned. */
void blame_rest(struct inquiry *inquiry, const struct event *event, double score);

const struct source_line *line_of(const struct inquiry *inquiry, const struct event *event);

/* The event, or if it is in a helper, the call of that. */
const struct event *outside_helpers(const struct inquiry *inquiry, const struct event *event);

/* The start of the function that the event is in, passing over helpers. */
const struct event *function_start(const struct inquiry *inquiry, const struct event *event);

/* ---- rules.c ---- */

/* With `spectrum`, many traces pass, and a fault that they have too counts for less. */
void hear_watcher(struct testimony *testimony, const struct watch *watch,
                  const struct layout *layout, const struct listing *listing,
                  const struct testimony *spectrum);

/* ---- The rules. Each returns whether it is broken, and has then blamed and said so. ---- */

/* Before the event is applied. */
bool check_access(struct inquiry *inquiry, const struct event *event);

/* Why an access is odd, though it may be harmless; or NULL. Before it is applied. */
const char *oddity_of(const struct inquiry *inquiry, const struct event *event);

/* After a call, or where the log ends. */
bool check_kept_data(struct inquiry *inquiry);
bool check_tags(struct inquiry *inquiry);
bool check_links(struct inquiry *inquiry);

/* Where the log ends: a crash, a hang or a failed assertion. */
bool check_last_moments(struct inquiry *inquiry, double score);

/* The writes of this call that gave the words which were read just before `access`. */
void blame_inputs(struct inquiry *inquiry, const struct event *access, double score);

/* If the access went through a pointer that its function was given: the call, and its test. */
void blame_passer(struct inquiry *inquiry, const struct event *access, double score);

/* Whoever should have put a free block on a list, or has dropped it from one. */
void blame_unlisted(struct inquiry *inquiry, const struct heap_block *block);

#endif
