/* findings.h - Everything that a finished run has found, for the reports to print. */
#ifndef FINDINGS_H
#define FINDINGS_H

#include "driver/inspect/profile.h"
#include "driver/inspect/steps.h"
#include "driver/report/points.h"
#include "driver/report/warnings.h"
#include "driver/score/score.h"

struct findings {
    struct verdict verdict;
    struct warnings warnings;
    const struct result *failure; /* the one to explain in full, or NULL */
    size_t pointer_bytes;
    const struct suite *suite;
    struct point_ranking points;
    struct profile profile;
    struct steps *steps; /* for each trace, for the map; else NULL */
};

#endif
