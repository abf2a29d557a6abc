/*
 * rules.h - The watcher as a witness. It plays a log back until a rule is broken, and blames the
 * events that broke it. Many sound allocators break some rule harmlessly, so a wrong word counts
 * only if the allocator goes on to read it.
 */
#ifndef RULES_H
#define RULES_H

#include "driver/cause/inquiry.h"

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
