/*
 * budget.h - A clock that counts work, not time. The search for a cause stops by it, and so gives
 * the same report on any machine, however busy. A unit takes about a microsecond.
 */
#ifndef BUDGET_H
#define BUDGET_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/trace.h"
#include "driver/run/outcome.h"

/* What each part may do. More finds a few more bugs, and makes every failing run slower. */
#define SHRINK_WORK 1.5e6
#define SPECTRUM_WORK 2.5e6
#define RULES_WORK 1e6

double work_done(void);

/* Has the clock passed `limit`? */
bool is_over_budget(double limit);

/* Events or blocks that were looked at. */
void count_steps(size_t steps);
void count_run(const struct trace *trace, const struct outcome *outcome, double hang_secs);

/*
 * An allocator can be slow in ways that this clock does not see: it may sleep. So every budget also
 * ends `search_secs` after the search has started.
 */
extern const double search_secs;
void start_search(void);
bool search_is_out_of_time(void);

#endif
