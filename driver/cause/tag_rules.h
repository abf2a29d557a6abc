/* tag_rules.h - Rules for headers and footers. */
#ifndef TAG_RULES_H
#define TAG_RULES_H

#include "driver/cause/rule.h"

/* After a call, or where the log ends. The layout must have tags. */
extern const struct rule tag_rules[];

#endif
