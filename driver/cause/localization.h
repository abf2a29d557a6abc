/*
 * localization.h - Fault localization: runs the analyses on one failure, and puts their ranking
 * into words.
 */
#ifndef LOCALIZATION_H
#define LOCALIZATION_H

#include <stdbool.h>

#include "driver/input/trace.h"
#include "driver/run/result.h"

/*
 * Adds the cause, its places and its notes to `error`, if there is any evidence. `small` is the
 * shrunk trace of `failed`. Returns false if there is no instrumented form, or no way to find
 * lines.
 */
bool localize_fault(const struct result *failed, const struct trace *small,
                    struct explanation *error);

#endif
