/* symptom.h - Puts a failed run into words: what happened, where, and what to try next. */
#ifndef SYMPTOM_H
#define SYMPTOM_H

#include "driver/run/result.h"

/* May run the trace again, to find the request that did the damage. */
struct explanation explain(const struct run *run, const struct outcome *outcome);

#endif
