/*
 * changes.h - What has changed since a saved run. Speed is left out: two runs at different times
 * meet different loads on the machine, so they cannot show a change of it.
 */
#ifndef CHANGES_H
#define CHANGES_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/json_parser.h"
#include "driver/base/text.h"
#include "driver/run/result.h"
#include "driver/score/score.h"

/* What the saved run has of one of this run's traces. */
struct saved_trace {
    bool is_there, was_valid;
    double util;
};

/* A figure that one of the runs lacks is NAN. */
struct changes {
    struct saved_trace *traces; /* one for each of this run's; the caller frees them */
    double saved_score, saved_util;
    bool speed_moves_scores;  /* A run is under the cap, so the machine's load is in its score. */
    struct texts differences; /* each a sentence: why the runs may not be comparable */
    bool lacks_settings;      /* an earlier release has saved it */
};

/* `settings` are this run's unusual ones. */
struct changes changes_since(const struct json *saved, const struct verdict *verdict,
                             const struct texts *settings, size_t pointer_bytes);

/* This run's utilization less the saved one's: 0 if they are the same, NAN if one has none. */
double util_change(const struct saved_trace *saved, const struct result *result);

#endif
