/* link_rules.h - Rules for the free lists. */
#ifndef LINK_RULES_H
#define LINK_RULES_H

#include "driver/cause/rule.h"

/* After a call. The layout must have tags. */
extern const struct rule link_rules[];

#endif
