/*
 * rule.h - A rule has two halves. The detection looks for one kind of fault in a log, and says what
 * it saw. The blame then suspects the lines that may have caused that.
 */
#ifndef RULE_H
#define RULE_H

#include <stdbool.h>
#include <stdint.h>

#include "driver/base/util.h"
#include "driver/cause/playback.h"
#include "driver/watch/event_log.h"
#include "driver/watch/walk.h"

/* What a detection hands to its blame. A rule uses the fields that it needs. */
struct finding {
    const char *words; /* They follow the name of the call, and must be true whatever the bug is. */
    const struct event *event, *other;
    const struct heap_block *block;
    uint64_t address;
};

struct rule {
    bool (*detect)(const struct playback *playback, struct finding *finding);
    void (*blame)(struct playback *playback, const struct finding *finding);
    bool suggests_macro; /* a wrong macro often breaks it */
};

/* Sets the finding's words. Returns true, for `return saw(...)`. */
PRINTF_LIKE(2) bool saw(struct finding *finding, const char *format, ...);

/* The first of `rules` that is broken, or NULL. The array ends with {0}. */
const struct rule *find_broken_rule(const struct playback *playback, const struct rule *rules,
                                    struct finding *finding);

/* Gives the playback's analysis the blame, and the words unless it has some. */
void report_finding(struct playback *playback, const struct rule *rule,
                    const struct finding *finding);

/* Does both. Returns whether a rule is broken. */
bool apply_rules(struct playback *playback, const struct rule *rules);

#endif
