/* course.h - A course's rules: its limits, its traces, its formula and its style of report. */
#ifndef COURSE_H
#define COURSE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum style { STYLE_CLASSIC, STYLE_TSINGHUA, STYLE_PKU, STYLE_USTC, STYLE_CMU, STYLE_PSU };

/* A measure earns none of its points at `low`, and all of them at `high`. */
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
    const char *doubt;            /* why its own driver may give another score, or "" */
    enum style style;
    size_t alignment;
    size_t max_heap, giant_heap;
    bool is_ilp32; /* its own driver has 4-byte pointers */
    bool has_team;
    bool realloc_zero_is_null;
    bool is_unoptimised;
    bool heap_makes_calls; /* its mem_sbrk makes system calls */
    bool graders_are_strict;

    /* mem_sbrk and mem_set_hook, whose own types differ between courses. */
    void *(*sbrk)(intptr_t incr);
    void (*set_sbrk_hook)(bool (*hook)(intptr_t incr));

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

/* The one that `make COURSE=` chose. driver/bind/course.c defines it. */
extern const struct course built_course;

/* The one in use. `main` sets it first of all. */
extern struct course course;

/* Is it PKU's, CMU's or Penn State's? They have -v N, -d N and -p, and name a trace by its file. */
bool course_descends_from_cmu(void);

/* Is it CMU's or Penn State's? They also have -T, and give times in milliseconds. */
bool course_is_newer_cmu(void);

#endif
