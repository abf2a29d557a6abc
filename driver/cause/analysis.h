/*
 * analysis.h - The suspiciousness scores that one analysis gives to lines, and the ranking of all
 * together.
 */
#ifndef ANALYSIS_H
#define ANALYSIS_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/line_scores.h"

enum analysis_kind {
    ANALYSIS_COMPILER,  /* diagnostics.c: a warning on the failing path */
    ANALYSIS_OMISSIONS, /* omissions.c: what a call did not do */
    ANALYSIS_RULES,     /* rules.c: who wrote the first wrong word */
    ANALYSIS_SPECTRUM,  /* spectrum.c: lines that failing traces reach and passing ones do not */
    ANALYSIS_COUNT,
};

/* What one analysis found. */
struct analysis {
    const char *seen; /* a sentence on what was observed, or NULL */
    struct line_scores
        lines; /* suspiciousness: about 1 for a line that it has good reason to blame */

    bool is_late;         /* what it saw may be only the effect of an earlier fault */
    bool suspects_macros; /* what it saw is typical of a wrong macro */
};

/* Raises the line's suspiciousness to `score`, if it is lower. */
void suspect(struct analysis *analysis, const struct source_line *place, double score);

struct ranking {
    struct source_line places[MAX_PLACES]; /* the likeliest first */
    size_t count;
    bool agrees[ANALYSIS_COUNT]; /* with the first place */
    bool is_sure;                /* two independent analyses agree */
};

struct ranking rank_lines(const struct analysis analyses[ANALYSIS_COUNT]);

#endif
