/*
 * blame.h - Makes the lines behind an event more suspicious. Each function does nothing with a NULL
 * event.
 */
#ifndef BLAME_H
#define BLAME_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/base/util.h"
#include "driver/cause/playback.h"
#include "driver/watch/event_log.h"

/* Notes what was seen, unless something already was. Returns true, for `return observe(...)`. */
PRINTF_LIKE(2) bool observe(struct playback *playback, const char *format, ...);

/* The event's line, and with a lower score the calls that led there. */
void blame(struct playback *playback, const struct event *event, double score);

/* The same, and with lower scores the lines that gave its value, its address and its branch. */
void blame_fully(struct playback *playback, const struct event *event, double score);

/* The line that computed `value`, in the same call and before the event. */
void blame_value(struct playback *playback, const struct event *event, uint64_t value,
                 double score);

/* The test that chose the branch which the event is in. */
void blame_test(struct playback *playback, const struct event *event, double score);

/* Every test that the event's function made before it. */
void blame_before(struct playback *playback, const struct event *event, double score);

/* All lines that the event's function ran from the event on, until it returned. */
void blame_rest(struct playback *playback, const struct event *event, double score);

#endif
