/*
 * blame.h - Makes the lines behind an event more suspicious. Each function does nothing with a NULL
 * event.
 */
#ifndef BLAME_H
#define BLAME_H

#include <stdint.h>

#include "driver/cause/analysis.h"
#include "driver/cause/playback.h"
#include "driver/watch/event_log.h"

/* The event's line, and at a lower level the call that led there. */
void blame(struct playback *playback, const struct event *event, enum level level);

/* The same, and at lower levels the lines that gave its value, its address and its branch. */
void blame_fully(struct playback *playback, const struct event *event, enum level level);

/* The line that computed `value`, in the same call and before the event. */
void blame_value(struct playback *playback, const struct event *event, uint64_t value,
                 enum level level);

/* The writes, in any call, of the words that were read just before the event. */
void blame_inputs(struct playback *playback, const struct event *event, enum level level);

/* The test that chose the branch which the event is in. */
void blame_test(struct playback *playback, const struct event *event, enum level level);

/* Every test that the event's function made before it. */
void blame_before(struct playback *playback, const struct event *event, enum level level);

/* All lines that the event's function ran from the event on, until it returned. */
void blame_rest(struct playback *playback, const struct event *event, enum level level);

/* The inside of the function that `start` enters, however short it is. */
void blame_body(struct playback *playback, const struct event *start, enum level level);

#endif
