/* remedies.h - Says what would win a loss back, from the techniques that an allocator lacks. */
#ifndef REMEDIES_H
#define REMEDIES_H

#include <stdbool.h>

#include "driver/inspect/habits.h"
#include "driver/inspect/lost_bytes.h"
#include "driver/run/result.h"

struct remedy {
    const char *words;
    bool is_advice; /* else the words say why there is none */
};

/* `result` is the trace that loses most in that way, and `lost` is what it loses. */
struct remedy remedy_for(enum loss_kind kind, const struct habits *habits,
                         const struct result *result, const struct lost_bytes *lost);

#endif
