/* course.h - The course that this driver was built for: config.h as one row of data. */
#ifndef COURSE_H
#define COURSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

enum style { STYLE_CLASSIC, STYLE_TSINGHUA, STYLE_PKU, STYLE_USTC, STYLE_CMU, STYLE_PSU };

/* A measure earns none of its points at `low` and all of them at `high`. */
struct ramp {
    double low, high;
};

struct formula {
    double util_weight;
    struct ramp util, throughput;
    double util_floor, throughput_floor;
};

/* config.h explains each field. */
struct course {
    const char *name;
    const char *source, *assumed; /* "" unless it was read from a folder */
    enum style style;
    size_t alignment;
    size_t max_heap, giant_heap;
    bool has_narrow_pointers;
    bool has_team;
    bool realloc_zero_is_null;

    const char *trace_dir;
    const char *const *traces, *const *stand_in_pairs;       /* Each list ends with NULL. */
    const char *const *alias_traces, *const *bundled_traces; /* These may be NULL. */
    bool weighted_traces;

    bool correctness_only;
    bool partial_credit;
    bool harmonic_throughput;
    double points, checkpoint_mark;
    struct formula formula, checkpoint;
    double reference_throughput;
    double pass_mark;
    size_t globals_limit;
    double globals_penalty, giant_penalty;
};

extern const struct course course;

/* A line on what was read from a folder, and one on what was assumed. Nothing for our own. */
void course_print_source(FILE *out);

/* The limits and the formula, in words. */
void course_print(FILE *out);

#endif
