/* tag_rules.h - Rules for headers and footers. */
#ifndef TAG_RULES_H
#define TAG_RULES_H

#include <stdbool.h>

#include "driver/cause/playback.h"

/* After a call, or where the log ends. Returns true if a rule is broken, after blaming the lines.
 */
bool check_tags(struct playback *playback);

#endif
