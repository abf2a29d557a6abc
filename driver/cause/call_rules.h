/* call_rules.h - Rules for how a call ends. They need no layout. */
#ifndef CALL_RULES_H
#define CALL_RULES_H

#include "driver/cause/rule.h"

/* After each call that returns, before the rules that use the layout. */
extern const struct rule return_rules[];

/* For the call that failed, if no other rule is broken. One of them always is. */
extern const struct rule failure_rules[];

#endif
