/* findings.h - Everything that a finished run has found, for the reports to print. */
#ifndef FINDINGS_H
#define FINDINGS_H

#include "driver/cause/warnings.h"
#include "driver/score/score.h"

struct findings {
    struct verdict verdict;
    struct warnings warnings;
    size_t pointer_bytes;
};

#endif
