/*
 * analysis.h - The suspiciousness scores that one analysis gives to lines, and the ranking of all
 * together.
 */
#ifndef ANALYSIS_H
#define ANALYSIS_H

#include <stdbool.h>
#include <stddef.h>

#include "driver/input/trace.h"
#include "driver/run/result.h"
#include "driver/run/source_lines.h"
#include "driver/watch/line_scores.h"

enum analysis_kind {
    ANALYSIS_COMPILER,  /* diagnostics.c: a warning on the failing path */
    ANALYSIS_FULL_HEAP, /* full_heap.c: the calls that lose the heap's bytes */
    ANALYSIS_RULES,     /* rules.c: who wrote the first wrong word */
    ANALYSIS_SPECTRUM,  /* spectrum.c: lines that failing traces reach and passing ones do not */
    ANALYSIS_COUNT,
};

/* How much a line is suspected. Among lines of one level, the one that is blamed first wins. */
enum level {
    LEVEL_NONE,
    LEVEL_FAINT,  /* it ran in the call that went wrong */
    LEVEL_WEAK,   /* it led to the wrong thing, as a caller or a test */
    LEVEL_GOOD,   /* it gave the wrong thing its value, or took part in it */
    LEVEL_STRONG, /* it did the wrong thing, or should have prevented it */
};

enum level lower(enum level level, unsigned steps);

/* From 0 to 1. */
double level_weight(enum level level);

/* A fact from one call of one trace. */
struct observation {
    const char *words;             /* NULL if there is none */
    const struct trace *trace;     /* NULL for a fact that is about no run */
    const struct request *request; /* NULL for mm_init */
};

/* What one analysis found. */
struct analysis {
    struct observation seen;
    struct line_scores lines; /* suspiciousness, from 0 to 1 */

    bool is_late;         /* what it saw may be only the effect of an earlier fault */
    bool suspects_macros; /* what it saw is typical of a wrong macro */
};

void analysis_clear(struct analysis *analysis);

/* Raises the line's suspiciousness, if it is lower. */
void suspect(struct analysis *analysis, const struct source_line *place, enum level level);

/* At that level or a higher one. */
bool is_suspected(const struct analysis *analysis, const struct source_line *place,
                  enum level level);

struct ranking {
    struct source_line places[MAX_PLACES]; /* the likeliest first */
    size_t count;
    bool agrees[ANALYSIS_COUNT]; /* with the first place */
    bool is_sure;                /* two independent analyses agree */
};

/* Makes a line place number `rank`, from 0, unless a place up to that one is beside it. */
void offer_place(struct ranking *ranking, const struct source_line *place, size_t rank);

struct ranking rank_lines(const struct analysis analyses[ANALYSIS_COUNT]);

#endif
