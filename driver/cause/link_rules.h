/* link_rules.h - Rules for the free lists. */
#ifndef LINK_RULES_H
#define LINK_RULES_H

#include <stdbool.h>

#include "driver/cause/playback.h"
#include "driver/watch/walk.h"

/* After a call. Returns true if a rule is broken, after blaming the lines. */
bool check_links(struct playback *playback);

/* Blames the code that should have put a free block on a list, or has dropped it from one. */
void blame_unlisted(struct playback *playback, const struct heap_block *block);

#endif
