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
 * Adds the cause, its places and its notes to `shown->error`. `failed` is the run to analyse, which
 * may have other conditions than `shown`, and `small` is its shrunk trace. Returns false if there
 * is no instrumented form, or no way to find lines.
 */
bool localize_fault(struct result *shown, const struct result *failed, const struct trace *small);

#endif
