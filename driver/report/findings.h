/* findings.h - Gathers all that the end of a report shows. */
#ifndef FINDINGS_H
#define FINDINGS_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/base/json_parser.h"
#include "driver/base/text.h"
#include "driver/input/suite.h"
#include "driver/inspect/profile.h"
#include "driver/inspect/steps.h"
#include "driver/report/lost_points.h"
#include "driver/report/report.h"
#include "driver/report/warnings.h"
#include "driver/run/judge.h"
#include "driver/run/result.h"
#include "driver/score/changes.h"
#include "driver/score/score.h"

struct findings {
    struct verdict verdict;
    struct warnings warnings;
    const struct result *failure; /* the one to explain in full, or NULL */
    size_t pointer_bytes;
    const struct suite *suite;
    struct texts settings; /* those that change a score, and that a plain run does not have */

    /* These are there only if the options ask for them. */
    struct changes changes;
    bool has_waste;
    struct point_ranking points;
    struct profile profile;
    struct steps *steps; /* for each trace, for the map; else NULL */
};

/*
 * Runs the traces again for --steps, --profile, --waste and --map, which changes no verdict. The
 * steps are printed at once. `baseline` may be NULL.
 */
struct findings findings_gather(const struct report *report, const struct judge *judge,
                                const struct verdict *verdict, const struct result *failure,
                                const struct json *baseline);
void findings_free(struct findings *findings);

#endif
