/* diagnosis.h - Hears the witnesses of one failure, and puts the ruling into words. */
#ifndef DIAGNOSIS_H
#define DIAGNOSIS_H

#include "driver/run/result.h"

/*
 * Adds the cause, its places and its notes to `error`, if there is any evidence. `small` is the
 * shrunk trace of `failed`. Returns false if the allocator cannot be watched here.
 */
bool diagnose(const struct result *failed, const struct trace *small, struct explanation *error);

#endif
