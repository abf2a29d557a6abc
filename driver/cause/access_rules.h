/*
 * access_rules.h - Rules for single reads and writes. They need no layout. Apply them before the
 * shadow's next event.
 */
#ifndef ACCESS_RULES_H
#define ACCESS_RULES_H

#include "driver/cause/rule.h"

/* These are always faults. */
extern const struct rule access_rules[];

/* Correct allocators break these too. They count only in a call that goes on to fail. */
extern const struct rule odd_access_rules[];

#endif
