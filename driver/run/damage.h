/* damage.h - Finds the request that first changed a live payload, by running the trace again. */
#ifndef DAMAGE_H
#define DAMAGE_H

#include <stdbool.h>

#include "driver/run/outcome.h"
#include "driver/run/run.h"

/*
 * Looks up to where `failed` stopped. If there is such a request, returns true, and `damage` is the
 * outcome of a run that stops right after it.
 */
bool find_first_damage(const struct run *run, const struct outcome *failed, struct outcome *damage);

#endif
