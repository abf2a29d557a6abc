/* access_rules.h - Rules for single reads and writes. They need no knowledge of the layout. */
#ifndef ACCESS_RULES_H
#define ACCESS_RULES_H

#include <stdbool.h>

#include "driver/cause/playback.h"
#include "driver/watch/event_log.h"

/* Each check_ function returns true if its rule is broken, after it has blamed the lines. */

/* Call it before the event is applied. */
bool check_access(struct playback *playback, const struct event *event);

/* Why an access is odd, though it may be harmless; or NULL. Call it before the event is applied. */
const char *oddity_of(const struct playback *playback, const struct event *event);

/* After a call: realloc must keep the block's data. */
bool check_kept_data(struct playback *playback);

/* Where the log ends in a crash, a hang or a failed assertion. */
bool check_last_moments(struct playback *playback, double score);

/* Blames the writes of this call that gave the words which were read just before `access`. */
void blame_inputs(struct playback *playback, const struct event *access, double score);

/* If the access went through a pointer that its function was given, blames the caller. */
void blame_passer(struct playback *playback, const struct event *access, double score);

#endif
